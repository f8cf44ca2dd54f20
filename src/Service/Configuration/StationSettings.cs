using System.ComponentModel;

namespace AdaptiveDoa.Service.Configuration;

internal sealed record StationSettings
{
    [Description("What the outputs call this station.")]
    public string Name { get; init; } = "adoa";
}
