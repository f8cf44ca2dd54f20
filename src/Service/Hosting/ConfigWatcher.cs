using System.Collections;
using AdaptiveDoa.Arrays;
using AdaptiveDoa.Service.Configuration;
using AdaptiveDoa.Service.Pipeline;

namespace AdaptiveDoa.Service.Hosting;

/// <summary>
/// Applies the configuration file whenever it is saved. It looks at the file's time and size, which works where change events do not:
/// for editors that rename, for links and on network shares.
/// </summary>
internal sealed class ConfigWatcher(RunOptions options, RunContext context, EngineService service, Retuner retuner, Warnings warnings) : BackgroundService
{
    private const string Refused = "config", Restart = "restart";

    private static readonly string[] LiveKeys = ["estimation", "adaptation", "bands", "frequencyHz", "array.headingDeg"];

    private readonly string path = options.ConfigPath!;
    private (DateTime, long)? seen, handled = Stamp(options.ConfigPath!);
    private Settings saved = options.Settings;

    /// <summary>A file is read once it has stayed the same for two looks, so never halfway through a save.</summary>
    public void Look()
    {
        var (before, now) = (seen, Stamp(path));
        seen = now;
        if (now is null || now != before || now == handled || service.Engine is not { } engine)
            return;
        handled = now;
        warnings.Clear(Refused);
        try
        {
            Apply(engine, options.Reload!());
        }
        catch (Exception error) when (error is InputException or IOException or UnauthorizedAccessException)
        {
            // The cause may quote a password from the file, so it stays out of the status.
            context.Warn(error.Message);
            warnings.Raise(Refused, "The last edit of the configuration was refused, and the old settings stay. The service's messages say why.");
        }
    }

    protected override async Task ExecuteAsync(CancellationToken stoppingToken)
    {
        using var timer = new PeriodicTimer(TimeSpan.FromSeconds(0.4), context.Time);
        while (await timer.WaitForNextTickAsync(stoppingToken))
            Look();
    }

    private void Apply(Engine engine, Settings edited)
    {
        string[] live = [.. ChangedKeys(saved, edited).Where(IsLive)], others = [.. ChangedKeys(options.Settings, edited).Where(key => !IsLive(key))];
        if (live.Length > 0)
        {
            // A mode chosen on the page stands until the file's own mode changes.
            retuner.Change(engine, present => live.Contains("adaptation.mode") ? edited : edited with { Adaptation = edited.Adaptation with { Mode = present.Adaptation.Mode } });
            context.Warn($"{path}: applied {string.Join(", ", live)}.");
        }
        saved = edited;
        warnings.Clear(Restart);
        if (others.Length > 0)
            warnings.Raise(Restart, $"A restart is needed to apply {string.Join(", ", others)}.");
    }

    private static bool IsLive(string key) => LiveKeys.Any(live => key == live || key.StartsWith(live + ".", StringComparison.Ordinal));

    private static IEnumerable<string> ChangedKeys(object old, object edited) => SettingKey.Of(old.GetType()).SelectMany(key =>
        (key.Property.GetValue(old), key.Property.GetValue(edited)) switch
        {
            ({ } left, { } right) when SettingKey.IsSection(key.Type) => ChangedKeys(left, right).Select(inner => $"{key.Name}.{inner}"),
            var (left, right) => Same(left, right) ? [] : [key.Name],
        });

    private static bool Same(object? left, object? right) => (left, right) switch
    {
        (IList first, IList second) => first.Count == second.Count && Enumerable.Range(0, first.Count).All(i => Same(first[i], second[i])),
        (not null, not null) when left is not IList && SettingKey.IsSection(left.GetType()) => !ChangedKeys(left, right).Any(),
        _ => Equals(left, right),
    };

    /// <summary>Null while the file is missing or empty, and for a pipe.</summary>
    private static (DateTime, long)? Stamp(string path)
    {
        try
        {
            var file = File.ResolveLinkTarget(path, returnFinalTarget: true) as FileInfo ?? new FileInfo(path);
            return file is { Exists: true, Length: > 0 } ? (file.LastWriteTimeUtc, file.Length) : null;
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            return null;
        }
    }
}
