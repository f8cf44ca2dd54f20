using System.Text.Encodings.Web;
using System.Text.Json;
using System.Text.Json.Nodes;
using System.Text.Json.Serialization;
using AdaptiveDoa.Service.Configuration;

namespace AdaptiveDoa.Service.Tests.Configuration;

/// <summary>Makes the JSON Schema and the manual's table of keys from the settings' properties.</summary>
internal static class SettingsSchema
{
    private static readonly JsonSerializerOptions Compact = new()
    {
        Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping,
        PropertyNamingPolicy = JsonNamingPolicy.CamelCase,
        DefaultIgnoreCondition = JsonIgnoreCondition.WhenWritingNull,
        IgnoreReadOnlyProperties = true,
        Converters = { new JsonStringEnumConverter(JsonNamingPolicy.CamelCase) },
    };

    private static readonly JsonSerializerOptions Indented = new(Compact) { WriteIndented = true, NewLine = "\n" };

    public static string Json()
    {
        var schema = Section(typeof(Settings));
        schema.Insert(0, "$schema", "https://json-schema.org/draft/2020-12/schema");
        schema.Insert(1, "title", "AdaptiveDoa configuration");
        schema["properties"]!.AsObject().Insert(0, SettingsBinder.SchemaKey, new JsonObject { ["type"] = "string" });
        return schema.ToJsonString(Indented) + "\n";
    }

    public static string Markdown()
    {
        const string Header = "| Key | Value | Default | Meaning |\n|---|---|---|---|\n";
        var keys = SettingKey.Of(typeof(Settings));
        var sections = keys.Where(key => Inner(key) is not null)
            .Select(key => $"\n## {key.Name}\n\n{key.Description}\n\n{Header}{Rows(Inner(key)!, SettingKey.IsSection(key.Type) ? "" : "[].")}");
        return "# Configuration keys\n\nThis page is generated from the code. [Configuration](configuration.md) explains the file and how to override it.\n\n"
            + Header + string.Concat(keys.Where(key => Inner(key) is null).Select(key => Row(key, typeof(Settings), ""))) + string.Concat(sections);
    }

    private static Type? Inner(SettingKey key) => (SettingKey.ItemType(key.Type) ?? key.Type) is var type && SettingKey.IsSection(type) ? type : null;

    private static string Rows(Type section, string prefix) => string.Concat(SettingKey.Of(section).Select(key =>
        Row(key, section, prefix) + (Inner(key) is { } inner ? Rows(inner, $"{prefix}{key.Name}{(inner == key.Type ? "" : "[]")}.") : "")));

    private static string Row(SettingKey key, Type section, string prefix)
    {
        var value = key.Type.IsEnum ? string.Join(", ", Enum.GetNames(key.Type).Select(name => $"`{SettingKey.NameOf(name)}`"))
            : key.IsPath && key.Type == typeof(string) ? "path"
            : string.Join(", ", new[] { Kind(key.Type), key.RangeText }.Where(part => part.Length > 0));
        var shown = key.IsRequired ? "required" : Inner(key) is null && Default(key, section) is { } node ? $"`{node.ToJsonString(Compact)}`" : "";
        return $"| `{prefix}{key.Name}` | {value} | {shown} | {Meaning(key).Replace("|", "\\|", StringComparison.Ordinal)} |\n";
    }

    private static string Meaning(SettingKey key) => key.Description + (key.UsedWith is { } choices ? $" Only for {string.Join(", ", choices.Select(SettingKey.NameOf))}." : "");

    private static string Kind(Type type) => SettingKey.ItemType(type) is not null ? "list" : SettingKey.IsSection(type) ? "object"
        : type == typeof(string) ? "string" : type == typeof(bool) ? "boolean" : type == typeof(double) || type == typeof(float) ? "number" : "integer";

    private static JsonNode? Default(SettingKey key, Type section) =>
        key.IsRequired || SettingKey.IsSection(key.Type) || JsonSerializer.SerializeToNode(key.Property.GetValue(Activator.CreateInstance(section)), Compact) is not ({ } node and not JsonArray { Count: 0 }) ? null : node;

    private static JsonObject Section(Type section)
    {
        var keys = SettingKey.Of(section);
        var schema = new JsonObject
        {
            ["type"] = "object",
            ["additionalProperties"] = false,
            ["properties"] = new JsonObject(keys.Select(key => KeyValuePair.Create(key.Name, (JsonNode?)Key(key, section)))),
        };
        if (keys.Any(key => key.IsRequired))
            schema["required"] = new JsonArray([.. keys.Where(key => key.IsRequired).Select(key => (JsonNode)key.Name)]);
        return schema;
    }

    private static JsonObject Key(SettingKey key, Type section)
    {
        var schema = Value(key.Type, key);
        schema.Insert(0, "description", Meaning(key));
        if (key.Length is { } length)
        {
            var unit = key.Type == typeof(string) ? "Length" : "Items";
            (schema["min" + unit], schema["max" + unit]) = (length.MinimumLength, length.MaximumLength);
        }
        if (Default(key, section) is { } node)
            schema["default"] = node;
        return schema;
    }

    private static JsonObject Value(Type declared, SettingKey key)
    {
        var type = SettingKey.Plain(declared);
        if (SettingKey.ItemType(type) is { } item)
            return new() { ["type"] = "array", ["items"] = Value(item, key) };
        if (SettingKey.IsSection(type))
            return Section(type);
        if (type.IsEnum)
            return new() { ["enum"] = new JsonArray([.. Enum.GetNames(type).Select(name => (JsonNode)SettingKey.NameOf(name))]) };
        if (type == typeof(Complex))
            return new() { ["type"] = new JsonArray("number", "array"), ["items"] = new JsonObject { ["type"] = "number" }, ["minItems"] = 2, ["maxItems"] = 2 };
        var schema = new JsonObject { ["type"] = type == declared ? Kind(type) : new JsonArray(Kind(type), "null") };
        if (key.Bounds.Least is { } least)
            schema[key.Range!.MinimumIsExclusive ? "exclusiveMinimum" : "minimum"] = least;
        if (key.Bounds.Most is { } most)
            schema[key.Range!.MaximumIsExclusive ? "exclusiveMaximum" : "maximum"] = most;
        return schema;
    }
}
