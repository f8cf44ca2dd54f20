using System.CommandLine;
using System.Text.Json;
using AdaptiveDoa.Arrays;
using AdaptiveDoa.Service.Configuration;
using AdaptiveDoa.Service.Hosting;
using AdaptiveDoa.Service.Pipeline;

namespace AdaptiveDoa.Service.Commands;

internal static class RunCommand
{
    private static readonly Option<string?> Input = new("--input") { Description = "Replays this recording. The other source keys still hold.", HelpName = "FILE" };
    private static readonly Option<string?> Output = new("--output") { Description = "Writes the records here, one JSON line each; - is standard output.", HelpName = "FILE" };
    private static readonly Option<double?> Duration = new("--duration") { Description = "Stops after this many seconds of samples.", HelpName = "SECONDS" };
    private static readonly Option<long?> Dwells = new("--dwells") { Description = "Stops after this many records.", HelpName = "N" };
    private static readonly Option<bool> NoWeb = new("--no-web") { Description = "Runs without the page and the API." };

    public static Command Create()
    {
        var command = new Command("run", "Runs the service. With no CONFIG, a built-in simulation.") { Input, Output, Duration, Dwells, NoWeb };
        CommonOptions.AddTo(command);
        command.SetAction((parse, _) => ExitStatus.GuardAsync(() => RunAsync(parse)));
        return command;
    }

    private static async Task<int> RunAsync(ParseResult parse)
    {
        if (parse.GetValue(Duration) is { } duration && !(duration > 0 && duration < 1e12))
            throw new InputException("--duration: it must be a number of seconds above 0.");
        if (parse.GetValue(Dwells) < 1)
            throw new InputException("--dwells: it must be at least 1.");
        var options = new RunOptions(Load(parse))
        {
            ConfigPath = parse.GetValue(CommonOptions.Config),
            Reload = () => Load(parse),
            Output = parse.GetValue(Output),
            DurationSeconds = parse.GetValue(Duration),
            Dwells = parse.GetValue(Dwells),
            Web = !parse.GetValue(NoWeb),
        };
        ProtectInputs(options);
        var messages = Messages.ToStandardError();
        using var host = ServiceHost.Build(options, new RunContext(TimeProvider.System, messages.Say), messages);
        await ServiceHost.RunAsync(host);
        return ExitStatus.Done;
    }

    private static void ProtectInputs(RunOptions options)
    {
        if (options.Output is not { Length: > 0 } output || !File.Exists(output))
            return;
        var settings = options.Settings;
        string?[] inputs = [options.ConfigPath, settings.Source.Path, .. settings.Source.Paths, settings.Array.File, settings.Network.File, settings.Network.StateTable, settings.Calibration.File];
        if (IsRecording(output) || inputs.OfType<string>().Any(input => Path.GetFullPath(input) == Path.GetFullPath(output)))
            throw new InputException($"--output {output}: that is a recording or an input of this run, and would be overwritten.");
    }

    private static bool IsRecording(string path) => Path.GetExtension(path).ToLowerInvariant() is ['.', 's', 'i', 'g', 'm', 'f', ..] or ".iqf";

    private static Settings Load(ParseResult parse)
    {
        if (parse.GetValue(CommonOptions.Config) is { } config && IsRecording(config))
            throw new InputException($"{config}: this is a recording, not a configuration. Describe the array in a configuration, and name the recording with --input.");
        if (parse.GetValue(Input) is not { } input)
            return CommonOptions.Load(parse);
        if (input.Length == 0)
            throw new InputException("--input: it must name a recording.");
        var path = $"source.path={JsonSerializer.Serialize(Path.GetFullPath(input))}";
        var type = input.EndsWith(".iqf", StringComparison.OrdinalIgnoreCase) || Directory.Exists(input) ? SourceType.Heimdall
            : CommonOptions.Load(parse, path).Source.Type == SourceType.Raw && !IsRecording(input) ? SourceType.Raw : SourceType.Sigmf;
        // The configuration that made a recording must not write over it while it is replayed.
        var settings = CommonOptions.Load(parse, path, $"source.type={type}");
        return settings with { Recording = settings.Recording with { Path = null } };
    }
}
