using AdaptiveDoa.Arrays;
using AdaptiveDoa.Estimation.Fitting;

namespace AdaptiveDoa.Estimation.Detection;

/// <summary>One of the directions in which a source that could not be placed may lie.</summary>
/// <param name="Direction">The lobe's peak.</param>
/// <param name="Snr">The SNR at one antenna that the source would have there.</param>
/// <param name="Behind">Twice the log-likelihood by which it trails the best.</param>
internal sealed record Suspect(Direction Direction, double Snr, double Behind)
{
    public static Suspect Of(Scene scene, int source, NoiseModel noise, double behind) =>
        new(scene.Directions[source], scene.Snr(source, noise), behind);
}
