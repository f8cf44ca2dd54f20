using System.ComponentModel;
using System.ComponentModel.DataAnnotations;
using AdaptiveDoa.Arrays;
using static AdaptiveDoa.Service.Configuration.SourceType;

namespace AdaptiveDoa.Service.Configuration;

internal enum SourceType
{
    Simulated,
    Sigmf,
    Raw,
    Soapy,
    Heimdall,
}

internal enum HeimdallProtocol
{
    V1,
    V2,
}

internal sealed record SourceSettings
{
    private readonly SourceType? type;

    [Description("The kind of source. When absent, a path means sigmf, an endpoint heimdall and a device soapy.")]
    public SourceType Type
    {
        get => type ?? (Path is not null || Paths.Count > 0 ? SourceType.Sigmf : Endpoint is not null ? SourceType.Heimdall : Device is not null ? SourceType.Soapy : SourceType.Simulated);
        init => type = value;
    }

    [Description("The recording: SigMF metadata, a collection or an archive; a raw file; or a Heimdall .iqf file or a folder of them.")]
    [FilePath]
    public string? Path { get; init; }

    [Description("In place of path: SigMF or raw files that each hold some of the channels, in order.")]
    [FilePath, Length(0, Limits.Channels)]
    public IReadOnlyList<string> Paths { get; init; } = [];

    [Description("Plays a recording this many times, as one unbroken stream.")]
    [Range(1, int.MaxValue)]
    public int Repeat { get; init; } = 1;

    [Description("Replays a recording of an emulated network under the matrices that it recorded. When false, the loop chooses its own.")]
    public bool FollowRecordedSettings { get; init; } = true;

    [Description("Whether to run in real time. When absent, a simulation does and a recording does not.")]
    public bool? Paced { get; init; }

    [Description("Takes the receivers' DC offsets out of each dwell. Turn it off for a carrier at the centre frequency.")]
    public bool RemoveDc { get; init; } = true;

    [Description("For each antenna, or each channel of the network, the source's channel that carries it. Straight wiring when absent.")]
    [Length(1, Limits.Channels)]
    public IReadOnlyList<int>? ChannelMap { get; init; }

    [Description("The sample rate of a raw file, a soapy device or Heimdall V2 (2.4e6 when absent), or of SigMF metadata that gives none.")]
    [Range(1e-3, 1e12)]
    public double? SampleRateHz { get; init; }

    [Description("The channels interleaved in each raw file (1 with paths), or streamed from a soapy device (all when absent).")]
    [UsedWith(Raw, SourceType.Soapy), Range(1, Limits.Channels)]
    public int? Channels { get; init; }

    [Description("The SigMF datatype of raw files. GNU Radio's complex type is cf32_le.")]
    [UsedWith(Raw)]
    public string Datatype { get; init; } = "cf32_le";

    [Description("The size of I or Q at which the converter clipped, in a recording of floats. Integers are read with full scale at 1.")]
    [Range(1e-30, 1e30)]
    public double? ClipLevel { get; init; }

    [Description("Heimdall's sample port, as tcp://host:port.")]
    [UsedWith(Heimdall)]
    public string? Endpoint { get; init; }

    [Description("Heimdall's control port, as tcp://host:port. With it, frequencyHz and gainDb are sent to the receiver.")]
    [UsedWith(Heimdall)]
    public string? ControlEndpoint { get; init; }

    [Description("Heimdall's generation. When absent, v2 on port 8091 and v1 on any other.")]
    [UsedWith(Heimdall)]
    public HeimdallProtocol? Protocol { get; init; }

    [Description("Whether the source's timestamps tell when samples were captured. When absent: a soapy device's do, and Heimdall's do if it runs on this computer.")]
    [UsedWith(SourceType.Soapy, Heimdall)]
    public bool? TrustTimestamps { get; init; }

    [Description("The oscillator of a mixer in front of the receivers. They are tuned to its distance from frequencyHz, and the mirrored spectrum of an oscillator above the signal is undone.")]
    [Range(0, 1e13, MinimumIsExclusive = true)]
    public double? OscillatorHz { get; init; }

    [Description("The gain of every receiver. Left as it is when absent.")]
    [UsedWith(SourceType.Soapy, Heimdall), Range(-50, 150)]
    public double? GainDb { get; init; }

    [Description("The SoapySDR device, such as driver=uhd,type=b200. It must name its driver.")]
    [UsedWith(SourceType.Soapy)]
    public string? Device { get; init; }

    [Description("A SoapySDR driver module to load, in place of all the installed ones.")]
    [UsedWith(SourceType.Soapy), FilePath]
    public string? Module { get; init; }

    [Description("Settings of the SoapySDR driver, written once it is open, such as biastee=true.")]
    [UsedWith(SourceType.Soapy)]
    public string? DeviceSettings { get; init; }

    [Description("Arguments of the SoapySDR stream, such as alignPhase=true.")]
    [UsedWith(SourceType.Soapy)]
    public string? StreamArguments { get; init; }

    [Description("The antenna port of each soapy channel, such as RX2.")]
    [UsedWith(SourceType.Soapy)]
    public string? Antenna { get; init; }

    [Description("The soapy device's reference clock, such as external.")]
    [UsedWith(SourceType.Soapy)]
    public string? ClockSource { get; init; }

    [Description("The soapy device's time reference, such as external. Its clock is then set on a pulse.")]
    [UsedWith(SourceType.Soapy)]
    public string? TimeSource { get; init; }
}
