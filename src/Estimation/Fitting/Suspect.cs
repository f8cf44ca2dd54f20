using AdaptiveDoa.Arrays;

namespace AdaptiveDoa.Estimation.Fitting;

/// <summary>One of the lobes on which a new source may lie.</summary>
/// <param name="Scene">The scene that is fitted with the source there.</param>
/// <param name="Source">The source's index in it.</param>
/// <param name="Behind">Twice the log-likelihood by which it trails the best lobe.</param>
internal sealed record Suspect(Scene Scene, int Source, double Behind)
{
    public Direction Direction => Scene.Directions[Source];

    public double Power => Scene.Power(Source);
}
