using System.ComponentModel;

namespace AdaptiveDoa.Service.Configuration;

internal sealed record CalibrationSettings
{
    [Description("Where adoa calibrate stores its result. It is used whenever it exists.")]
    [FilePath]
    public string? File { get; init; }
}
