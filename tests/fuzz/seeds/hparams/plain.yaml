name: a/lr0.1_seed=3/version_2
seed: 3
layers: &sizes [32, 16]
again: *sizes
model: !!python/object:net.Net
  dropout: 0.1
