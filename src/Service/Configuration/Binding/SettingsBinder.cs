using System.Text.Json.Nodes;
using AdaptiveDoa.Formats;

namespace AdaptiveDoa.Service.Configuration;

/// <summary>Turns JSON into settings, and collects every problem under its key.</summary>
/// <param name="folder">What relative paths are relative to.</param>
internal sealed class SettingsBinder(string folder)
{
    public const string SchemaKey = "$schema";

    public List<string> Problems { get; } = [];

    public Settings Bind(JsonObject root) => (Settings)Section(root, new Settings(), "");

    private object Section(JsonObject members, object section, string prefix)
    {
        var keys = SettingKey.Of(section.GetType());
        foreach (var (name, _) in members)
        {
            if (name != SchemaKey && !keys.Any(key => key.Name.Equals(name, StringComparison.OrdinalIgnoreCase)))
                Problems.Add(UnknownKey.Describe(prefix, name, keys));
        }
        var before = Problems.Count;
        foreach (var key in keys.Where(key => IsUsed(key, keys, section)))
        {
            if (members[key.Name] is not { } node)
            {
                if (key.IsRequired)
                    Problems.Add($"{prefix}{key.Name}: is missing. {key.Description}");
            }
            else if (Value(node, key.Type, key, prefix + key.Name, outermost: true) is { } value)
            {
                key.Property.SetValue(section, value);
            }
        }
        // The rules of the whole configuration hold for the defaults that stand in for bad values, so they can always be asked.
        if ((Problems.Count == before || section is Settings) && section is ICheckedSection rules)
            Problems.AddRange(rules.Problems().Select(problem => $"{prefix}{problem.Key}: {problem.Problem}"));
        return section;
    }

    private static bool IsUsed(SettingKey key, SettingKey[] keys, object section) =>
        key.UsedWith is not { } choices || keys.First(other => other.Type == choices[0].GetType()).Property.GetValue(section) is not { } choice || choices.Contains(choice);

    /// <summary>Null after a problem.</summary>
    private object? Value(JsonNode? node, Type type, SettingKey key, string path, bool outermost)
    {
        if (SettingKey.ItemType(type) is { } itemType)
            return node is JsonArray items ? List(items, itemType, key, path, outermost) : Refuse(path, "a list in square brackets", node);
        if (SettingKey.IsSection(type))
            return node is JsonObject members ? Section(members, Activator.CreateInstance(type)!, path + ".") : Refuse(path, "an object in braces", node);
        if (type == typeof(string))
            return node.AsText() is { } text ? Text(text, key, path, outermost) : Refuse(path, "text", node);
        if (type == typeof(bool))
            return node.AsBoolean() ?? Refuse(path, "true or false", node);
        if (type == typeof(Complex))
            return ComplexNumber(node) ?? Refuse(path, "a number or [real, imaginary]", node);
        return type.IsEnum ? Choice(node, type, path) : Number(node, type, key, path);
    }

    private object? List(JsonArray items, Type itemType, SettingKey key, string path, bool outermost)
    {
        const int MostProblems = 5;
        if (outermost && key.Length is { } length && (items.Count < length.MinimumLength || items.Count > length.MaximumLength))
        {
            var wanted = length.MinimumLength == length.MaximumLength ? $"{length.MinimumLength}" : $"{length.MinimumLength} to {length.MaximumLength}";
            return Fail(path, $"must have {wanted} entries, not {items.Count}.");
        }
        var (list, before) = (Array.CreateInstance(itemType, items.Count), Problems.Count);
        for (var i = 0; i < items.Count && Problems.Count < before + MostProblems; i++)
        {
            if (items[i] is not null || itemType == SettingKey.Plain(itemType))
                list.SetValue(Value(items[i], SettingKey.Plain(itemType), key, $"{path}[{i}]", outermost: false), i);
        }
        return Problems.Count == before ? list : null;
    }

    private object? Text(string text, SettingKey key, string path, bool outermost)
    {
        if (outermost && key.Length is { } length && !length.IsValid(text))
            return Fail(path, $"must have {length.MinimumLength} to {length.MaximumLength} characters.");
        if (!key.IsPath || text == "-")
            return text;
        if (string.IsNullOrWhiteSpace(text) || text.Any(char.IsControl))
            return Fail(path, $"{TolerantJson.Quote(text)} is not a path. Write a backslash twice, or use forward slashes.");
        return Path.GetFullPath(text.Trim(), folder);
    }

    private object? Choice(JsonNode? node, Type type, string path)
    {
        var names = Enum.GetNames(type);
        return node.AsText() is { } text && names.FirstOrDefault(name => Spelling.Bare(name) == Spelling.Bare(text)) is { } chosen
            ? Enum.Parse(type, chosen)
            : Refuse(path, "one of " + string.Join(", ", names.Select(SettingKey.NameOf)), node);
    }

    private object? Number(JsonNode? node, Type type, SettingKey key, string path)
    {
        var whole = type != typeof(double) && type != typeof(float);
        if (node.AsNumber() is not { } number || (whole && !double.IsInteger(number)))
            return Refuse(path, whole ? "a whole number" : "a number, with a decimal point and no unit", node);
        if (!key.Allows(number))
            return Refuse(path, key.RangeText, node);
        try
        {
            return Convert.ChangeType(whole && node.AsInteger() is { } exact ? (object)exact : number, type);
        }
        catch (OverflowException)
        {
            return Fail(path, $"{TolerantJson.Describe(node)} is out of range.");
        }
    }

    private static Complex? ComplexNumber(JsonNode? node) =>
        node is JsonArray and [var first, var second] && first.AsNumber() is { } real && second.AsNumber() is { } imaginary ? new Complex(real, imaginary) : node.AsNumber();

    private object? Refuse(string path, string wanted, JsonNode? node) => Fail(path, $"must be {wanted}, not {TolerantJson.Describe(node)}.");

    private object? Fail(string path, string problem)
    {
        Problems.Add($"{path}: {problem}");
        return null;
    }
}
