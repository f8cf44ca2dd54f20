using System.ComponentModel;

namespace AdaptiveDoa.Service.Configuration;

internal sealed record RecordingSettings
{
    [Description("Records the samples and each matrix to this SigMF recording. A name that is taken gets a number.")]
    [FilePath]
    public string? Path { get; init; }
}
