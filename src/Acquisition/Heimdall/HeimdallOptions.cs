using System.Net;

namespace AdaptiveDoa.Acquisition.Heimdall;

/// <param name="Samples">The sample port.</param>
internal sealed record HeimdallOptions(DnsEndPoint Samples)
{
    /// <summary>Whether the server speaks the second generation of the protocol.</summary>
    public bool V2 { get; init; }

    /// <summary>The control port. Without it the receiver is used as it stands.</summary>
    public DnsEndPoint? Control { get; init; }

    public double? FrequencyHz { get; init; }

    public double? GainDb { get; init; }

    /// <summary>The rate of a V2 stream, whose packets do not say.</summary>
    public double SampleRateHz { get; init; } = 2.4e6;

    /// <summary>Null trusts a V1 server on this computer, which shares its clock.</summary>
    public bool? TrustTimestamps { get; init; }

    /// <summary>How long a server may say nothing.</summary>
    public double SilenceSeconds { get; init; } = 3;
}
