using System.ComponentModel;

namespace AdaptiveDoa.Service.Configuration;

internal sealed record RecordingSettings
{
    [Description("Records the samples to this SigMF recording.")]
    [FilePath]
    public string? Path { get; init; }
}
