using System.Collections;
using System.Text.Json.Nodes;
using AdaptiveDoa.Arrays;
using AdaptiveDoa.Formats;

namespace AdaptiveDoa.Service.Configuration;

/// <summary>Reads the settings: the defaults, then the file, then the environment, then each --set.</summary>
internal static class SettingsLoader
{
    private const string EnvironmentPrefix = "ADOA_";
    private const int MostProblemsShown = 50;

    public static Settings Load(string? path, IReadOnlyList<string> sets) => Load(path, sets, Environment.GetEnvironmentVariables());

    public static Settings Load(string? path, IReadOnlyList<string> sets, IDictionary environment)
    {
        var root = path is null ? new JsonObject(TolerantJson.AnyCase) : TolerantJson.Parse(TextFile.Read(path, Limits.JsonFileBytes), path);
        var binder = new SettingsBinder(path is null ? Environment.CurrentDirectory : Path.GetDirectoryName(Path.GetFullPath(path))!);
        var variables = Overrides(environment).ToList();
        foreach (var assignment in variables.Select(variable => variable.Assignment).Concat(sets))
        {
            try
            {
                if (assignment.Split('=', 2) is not [var key, var value])
                    throw new InputException($"--set {TolerantJson.Quote(assignment)}: write it as section.key=value.");
                SettingOverride.Apply(root, key, value);
            }
            catch (InputException error)
            {
                binder.Problems.Add(error.Message);
            }
        }
        var settings = binder.Bind(root);
        if (binder.Problems.Count == 0)
            return settings;
        // A mistake in a variable is hard to find when the message speaks only of the file.
        var origin = string.Join(" with ", new[] { path ?? "The configuration", string.Join(", ", variables.Select(variable => variable.Name)) }.Where(part => part.Length > 0));
        var count = binder.Problems.Count == 1 ? "a problem" : $"{binder.Problems.Count} problems";
        throw new InputException($"{origin} has {count}:\n  {string.Join("\n  ", binder.Problems.Take(MostProblemsShown))}");
    }

    private static IEnumerable<(string Name, string Assignment)> Overrides(IDictionary environment) =>
        from name in environment.Keys.Cast<string>().Order(StringComparer.OrdinalIgnoreCase)
        where name.StartsWith(EnvironmentPrefix, StringComparison.OrdinalIgnoreCase)
        let key = name[EnvironmentPrefix.Length..].Replace("__", ".", StringComparison.Ordinal)
        where key.Contains('.') || SettingKey.Of(typeof(Settings)).Any(known => known.Name.Equals(key, StringComparison.OrdinalIgnoreCase))
        select (name, $"{key}={environment[name]}");
}
