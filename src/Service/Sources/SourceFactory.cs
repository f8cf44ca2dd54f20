using System.Net;
using AdaptiveDoa.Acquisition;
using AdaptiveDoa.Acquisition.Files;
using AdaptiveDoa.Acquisition.Heimdall;
using AdaptiveDoa.Acquisition.Sdr;
using AdaptiveDoa.Arrays;
using AdaptiveDoa.Formats;
using AdaptiveDoa.Formats.Sigmf;
using AdaptiveDoa.Service.Configuration;
using AdaptiveDoa.Service.Drivers;
using AdaptiveDoa.Soapy;

namespace AdaptiveDoa.Service.Sources;

internal static class SourceFactory
{
    private const int V1Port = 5000, V2Port = 8091;

    /// <summary>
    /// Any source but the simulated one. It checks the keys and touches no file or device.
    /// <see cref="Acquisition.Live.SourceRetry.Open"/> then opens it, and waits for a receiver that is not there yet.
    /// </summary>
    public static ISampleSource Create(Settings settings) => settings.Source.Type switch
    {
        SourceType.Sigmf or SourceType.Heimdall when settings.Source.Path is { } path && IqfSource.Plays(path) => new IqfSource(path, settings.Source.Repeat),
        SourceType.Heimdall => Heimdall(settings.Source, ReceiverHz(settings)),
        SourceType.Soapy => Soapy(settings.Source, ReceiverHz(settings)),
        SourceType.Sigmf => Recording(settings.Source, path => SigmfReader.Read(path, settings.Source.SampleRateHz)),
        SourceType.Raw => Raw(settings.Source),
        _ => throw new ArgumentException($"Source {settings.Source.Type} is not made here.", nameof(settings)),
    };

    /// <summary>All that the settings say about acquisition. A fixed setting and a duration are the caller's to add.</summary>
    public static AcquisitionOptions Options(Settings settings) => new(settings.Estimation.DwellSnapshots)
    {
        Bands = [.. settings.Bands.Select(band => new Band(settings.Converter.Inverts ? -band.OffsetHz : band.OffsetHz, band.BandwidthHz))],
        Conjugate = settings.Converter.Inverts,
        RemoveDc = settings.Source.RemoveDc,
        ChannelMap = settings.Source.ChannelMap,
        Emulated = settings.Driver == DriverType.Emulated,
        Paced = settings.Source.Paced ?? settings.Source.Type == SourceType.Simulated,
    };

    /// <exception cref="InputException">The stream has not one channel for each antenna, or for each channel of the network.</exception>
    public static void CheckChannels(Settings settings, StreamInfo stream, NetworkHardware hardware)
    {
        var (needed, what) = settings.Driver is DriverType.None or DriverType.Emulated ? (hardware.Antennas, "antennas in the array") : (hardware.Channels, "channels in the network");
        if ((settings.Source.ChannelMap?.Count ?? stream.Channels) is var given && given != needed && !stream.CarriesSettings)
            throw new InputException($"{(settings.Source.ChannelMap is null ? settings.Source.Path ?? "source" : "source.channelMap")}: it gives {given} channels, but there are {needed} {what}.");
    }

    private static double? ReceiverHz(Settings settings) => settings.FrequencyHz is { } frequencyHz ? settings.Converter.ToReceiver(frequencyHz) : null;

    private static HeimdallSource Heimdall(SourceSettings source, double? frequencyHz)
    {
        var v2 = source.Protocol == HeimdallProtocol.V2;
        var samples = Address("source.endpoint", source.Endpoint ?? throw Missing("source.endpoint", "it names Heimdall's sample port, such as tcp://127.0.0.1:5000"), v2 ? V2Port : V1Port);
        v2 |= source.Protocol is null && samples.Port == V2Port;
        var options = new HeimdallOptions(samples)
        {
            V2 = v2,
            Control = source.ControlEndpoint is null ? null : Address("source.controlEndpoint", source.ControlEndpoint, (v2 ? V2Port : V1Port) + 1),
            FrequencyHz = frequencyHz,
            GainDb = source.GainDb,
            TrustTimestamps = source.TrustTimestamps,
        };
        return HeimdallSource.Create(options with { SampleRateHz = source.SampleRateHz ?? options.SampleRateHz }, TimeProvider.System);
    }

    private static DnsEndPoint Address(string key, string text, int defaultPort) => DeviceEndpoint.Parse(text, defaultPort) is { TcpPort: { } port } endpoint
        ? new DnsEndPoint(endpoint.Name, port)
        : throw new InputException($"{key}: expected tcp://host:port, not {TolerantJson.Quote(text)}.");

    private static SoapySource Soapy(SourceSettings source, double? frequencyHz)
    {
        var options = new SoapyOptions(source.SampleRateHz ?? throw Missing("source.sampleRateHz", "the device is set to it"), frequencyHz ?? throw Missing("frequencyHz", "the device is tuned to it"))
        {
            Channels = source.Channels,
            GainDb = source.GainDb,
            Antenna = source.Antenna,
            ClockSource = source.ClockSource,
            TimeSource = source.TimeSource,
            Settings = [.. (source.DeviceSettings ?? "").Split(',', StringSplitOptions.RemoveEmptyEntries | StringSplitOptions.TrimEntries).Select(Pair)],
            StreamArguments = source.StreamArguments ?? "",
            TrustTimestamps = source.TrustTimestamps ?? true,
        };
        try
        {
            return new SoapySource(new SoapyDevice(source.Device ?? "", source.Module), options, TimeProvider.System);
        }
        catch (SoapyException error)
        {
            throw new InputException($"source.device: {error.Message}.", error);
        }
    }

    private static (string, string) Pair(string text) => text.Split('=', 2, StringSplitOptions.TrimEntries) is [not "" and var key, var value]
        ? (key, value)
        : throw new InputException($"source.deviceSettings: expected key=value, not {TolerantJson.Quote(text)}.");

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
                return recording with { ClipLevel = (float?)source.ClipLevel ?? recording.ClipLevel, Settings = source.FollowRecordedSettings || !recording.Emulated ? recording.Settings : null };
            },
            source.Repeat);
    }

    private static InputException Missing(string key, string why) => new($"{key}: this is needed, because {why}.");
}
