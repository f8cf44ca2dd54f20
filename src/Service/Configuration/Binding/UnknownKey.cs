using AdaptiveDoa.Formats;

namespace AdaptiveDoa.Service.Configuration;

internal static class UnknownKey
{
    /// <summary>Suggests a near spelling in this section, else the same name in another, else the likest name in this one.</summary>
    public static string Describe(string prefix, string name, SettingKey[] known)
    {
        var (names, bare) = (known.Select(key => key.Name).ToArray(), Spelling.Bare(name));
        var local = Spelling.Nearest(bare, names, maxDistance: Math.Min(2, bare.Length / 3));
        var elsewhere = local is null ? Paths(typeof(Settings), "").FirstOrDefault(path => Spelling.Bare(path) == bare || path.EndsWith("." + bare, StringComparison.OrdinalIgnoreCase)) : null;
        local ??= Spelling.Nearest(bare, names.Where(key => bare.Length >= 3 && key.Contains(bare, StringComparison.OrdinalIgnoreCase))) ?? Spelling.Nearest(bare, names);
        var suggestion = elsewhere ?? (local is null ? null : prefix + local);
        return $"{prefix}{TolerantJson.Quote(name)[1..^1]}: unknown key.{(suggestion is null ? "" : $" Did you mean {suggestion}?")}";
    }

    private static IEnumerable<string> Paths(Type section, string prefix) =>
        SettingKey.Of(section).SelectMany(key => SettingKey.IsSection(key.Type) ? Paths(key.Type, $"{prefix}{key.Name}.") : [prefix + key.Name]);
}
