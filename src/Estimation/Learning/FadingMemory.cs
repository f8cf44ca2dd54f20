using AdaptiveDoa.Estimation.Fitting;

namespace AdaptiveDoa.Estimation.Learning;

/// <summary>
/// How much the sources' power changes from one dwell to the next. One receiver takes a direction from such
/// differences, so its groups of dwells repeat a setting, and what the repeat adds to noise is fading.
/// </summary>
internal sealed class FadingMemory
{
    private const double Memory = 0.98;
    private const double Deviations = 2.5;

    // A source that stops within a group is no fade.
    private const double DeepestFade = 0.25;

    private double excess;
    private double variance;
    private double sensitivity;

    /// <summary>The variance of a power, relative to it; 0 until that is clearly more than noise.</summary>
    public double Variance => excess > Deviations * Math.Sqrt(variance) && sensitivity > 0 ? excess / sensitivity : 0;

    public void Observe(SceneFitter fitter, Scene scene)
    {
        var looks = fitter.Looks;
        for (var l = 1; l < looks.Length; l++)
        {
            for (var first = 0; first < l; first++)
            {
                if (looks[first].Network == looks[l].Network && looks[l].Channels == 1)
                    Add(fitter, scene, first, l);
            }
        }
    }

    private void Add(SceneFitter fitter, Scene scene, int first, int repeat)
    {
        var look = fitter.Looks[repeat];
        var change = Math.Log(Surprise(repeat) / Surprise(first));
        var share = Math.Max(0, 1 - scene.Noise / look.Covariance.Trace());
        var byChance = 1.0 / look.Snapshots + 1.0 / fitter.Looks[first].Snapshots;
        if (!double.IsFinite(change))
            return;
        excess = Memory * excess + Math.Min(change * change, 2 * DeepestFade + Deviations * byChance) - byChance;
        variance = Memory * Memory * variance + 2 * byChance * byChance;
        sensitivity = Memory * sensitivity + 2 * share * share;

        // The sources move between the two, so each is compared with the model at its own time.
        double Surprise(int l) => 1 + fitter.Model(l, scene).Residual(fitter.Looks[l].Covariance, scene).Trace();
    }
}
