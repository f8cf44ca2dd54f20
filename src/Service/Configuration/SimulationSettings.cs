using System.ComponentModel;

namespace AdaptiveDoa.Service.Configuration;

internal sealed record SimulationSettings
{
    [Description("The same seed gives the same samples.")]
    public int Seed { get; init; } = 1;
}
