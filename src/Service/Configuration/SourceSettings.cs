using System.ComponentModel;
using System.ComponentModel.DataAnnotations;

namespace AdaptiveDoa.Service.Configuration;

internal enum SourceType
{
    Simulated,
    Sigmf,
    Soapy,
    Heimdall,
}

internal sealed record SourceSettings
{
    [Description("The kind of source.")]
    public SourceType Type { get; init; }

    [Description("The recording.")]
    [FilePath]
    public string? Path { get; init; }

    [Description("Plays a recording this many times, as one unbroken stream.")]
    [Range(1, int.MaxValue)]
    public int Repeat { get; init; } = 1;

    [Description("Whether to run in real time. When absent, a simulation does and a recording does not.")]
    public bool? Paced { get; init; }

    [Description("Heimdall's sample port, as tcp://host:port.")]
    public string? Endpoint { get; init; }
}
