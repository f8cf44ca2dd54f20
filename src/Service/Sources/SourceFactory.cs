using AdaptiveDoa.Acquisition;
using AdaptiveDoa.Acquisition.Files;
using AdaptiveDoa.Arrays;
using AdaptiveDoa.Formats.Sigmf;
using AdaptiveDoa.Service.Configuration;

namespace AdaptiveDoa.Service.Sources;

internal static class SourceFactory
{
    /// <summary>
    /// Any source but the simulated one. It checks the keys and touches no file or device.
    /// <see cref="Acquisition.Live.SourceRetry.Open"/> then opens it, and waits for a receiver that is not there yet.
    /// </summary>
    public static ISampleSource Create(Settings settings) => settings.Source.Type switch
    {
        SourceType.Sigmf => Recording(settings.Source, path => SigmfReader.Read(path, settings.Source.SampleRateHz)),
        SourceType.Raw => Raw(settings.Source),
        _ => throw new ArgumentException($"Source {settings.Source.Type} is not made here.", nameof(settings)),
    };

    /// <summary>All that the settings say about acquisition. A fixed setting and a duration are the caller's to add.</summary>
    public static AcquisitionOptions Options(Settings settings) => new(settings.Estimation.DwellSnapshots)
    {
        Bands = [.. settings.Bands.Select(band => new Band(band.OffsetHz, band.BandwidthHz))],
        RemoveDc = settings.Source.RemoveDc,
        ChannelMap = settings.Source.ChannelMap,
        Emulated = settings.Driver == DriverType.Emulated,
        Paced = settings.Source.Paced ?? settings.Source.Type == SourceType.Simulated,
    };

    private static FileSource Raw(SourceSettings source)
    {
        var format = SampleFormat.Parse(source.Datatype, "source.datatype");
        var rate = source.SampleRateHz ?? throw Missing("source.sampleRateHz", "a raw file does not hold its sample rate");
        var channels = source.Channels ?? (source.Path is null ? 1 : throw Missing("source.channels", "a raw file does not say how many channels are interleaved in it"));
        return Recording(source, path => SampleRecording.Raw(path, format, channels, rate));
    }

    private static FileSource Recording(SourceSettings source, Func<string, SampleRecording> describe)
    {
        var paths = source.Path is { } path ? [path] : source.Paths;
        if (paths.Count == 0)
            throw Missing("source.path", "it names the recording");
        return new FileSource(
            () =>
            {
                var recording = SampleRecording.Join([.. paths.Select(describe)], "source.paths");
                return recording with { ClipLevel = (float?)source.ClipLevel ?? recording.ClipLevel };
            },
            source.Repeat);
    }

    private static InputException Missing(string key, string why) => new($"{key}: this is needed, because {why}.");
}
