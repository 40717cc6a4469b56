#include "core/settings/json.h"

namespace crescendo {

Json toJson(const Value& value) {
    Json json = value.isList() ? Json::array() : Json::object();
    if (value.isList()) {
        for (const Value& item : value.list()) {
            json.push_back(toJson(item));
        }
    } else if (value.isTable()) {
        for (const auto& [key, item] : value.table().entries()) {
            json[key] = toJson(item);
        }
    } else if (value.isNumber() || value.isFlag()) {
        json = value.isNumber() ? Json(value.number()) : Json(value.flag());
    } else {
        json = value.empty() ? Json() : Json(value.text());
    }
    return json;
}

Value fromJson(const Json& json) {
    if (json.is_array()) {
        Value::List list;
        for (const Json& item : json) {
            list.push_back(fromJson(item));
        }
        return list;
    }
    if (json.is_object()) {
        Settings table;
        for (const auto& entry : json.items()) {
            table.set(entry.key(), fromJson(entry.value()));
        }
        return table;
    }
    if (json.is_number() || json.is_boolean()) {
        return json.is_number() ? Value(json.get<double>()) : Value(json.get<bool>());
    }
    return json.is_string() ? Value(json.get<std::string>()) : Value();
}

} // namespace crescendo
