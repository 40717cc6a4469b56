<?xml version="1.0" encoding="UTF-8"?>
<mime-info xmlns="http://www.freedesktop.org/standards/shared-mime-info">
  <mime-type type="application/x-crescendo-results">
    <comment>Crescendo results</comment>
    <icon name="crescendo"/>
    <glob pattern="*.crescendo"/>
  </mime-type>
</mime-info>
