using AdaptiveDoa.Arrays;
using AdaptiveDoa.Estimation.Fitting;

namespace AdaptiveDoa.Estimation.Learning;

// When the levels of noise are learnt, and what their change makes out of date.
internal sealed partial class ArrayLearner
{
    // The noise is learnt from the first few fits, of which a static network needs more, and then from one in so many.
    private const int FirstFits = 8;
    private const int FirstStaticFits = 32;
    private const int FitsPerNoiseLesson = 256;

    // Or from one in so many, while the mean misfit of some fifty fits is above this.
    private const int FitsPerUrgentLesson = 6;
    private const double NoticeableMisfit = 1.15;
    private const double MisfitSmoothing = 0.02;

    // A change of the noise or the gains that is smaller than this leaves the earlier measurements of ε² valid.
    private const double SmallNoiseChange = 0.2;

    // Only a change beyond this, as when a receiver fails, spoils the sightings of strong sources.
    private const double LargeNoiseChange = 0.7;

    private long lastNoiseLesson;
    private double meanMisfit = 1;
    private double unexplainedDoubt = 1;

    /// <summary>Whether a static network has yet to show how even its noise is.</summary>
    public bool IsNoiseUnknown =>
        fits < FirstStaticFits && !Array.IsOrdinary && fitter.Looks is [{ Dwell.Setting.Mode: DwellMode.Fixed }];

    /// <summary>The significance that other levels of noise would add to a scene.</summary>
    public double NoiseSignificance(Scene scene) => noise.Significance(fitter, scene);

    private bool IsNoiseLessonDue =>
        fits < FirstFits
        || IsNoiseUnknown
        || fits - lastNoiseLesson >= (meanMisfit > NoticeableMisfit ? FitsPerUrgentLesson : FitsPerNoiseLesson);

    /// <summary>Whether the levels have changed by so much that the fit is out of date.</summary>
    private bool LearnNoise(Examination found)
    {
        // Behind a network the levels outnumber what one dwell holds, and would fit a burst too. So a misfit must last.
        var isSudden = fits >= FirstFits && Math.Min(found.Doubt, Jump) > 2 * meanMisfit;
        if ((isSudden && !Array.IsOrdinary && fitter.Looks.Length == 1) || fitter.HasOddLook(found))
            return false;
        lastNoiseLesson = fits;
        var change = noise.Observe(fitter, found);
        unexplainedDoubt = change > 0 ? 1 : found.Doubt;
        if (change < SmallNoiseChange)
            return false;
        error.Forget();
        if (change > LargeNoiseChange)
            Gains.Forget();
        return true;
    }
}
