using AdaptiveDoa.Arrays;
using AdaptiveDoa.Estimation.Fitting;

namespace AdaptiveDoa.Estimation.Detection;

/// <summary>
/// Notices a source outside the focus by the misfit that it leaves: a strong one in a single dwell, a weak one in the
/// running mean of the residual. A real array always leaves some misfit, so if a rescan finds no new source, the misfit
/// needed to trigger the next one is raised.
/// </summary>
internal sealed class MisfitWatch
{
    private const double Memory = 0.9;

    // A real array's misfit differs by up to this much from one Φ to the next.
    private const double Headroom = 6;

    // The factors on the tolerated misfit after a scan that an alarm asked for in vain, and after any other.
    private const double Raise = 2;
    private const double Relax = 0.85;

    private readonly MeanResidual lasting = new(Memory);
    private double tolerated;
    private double? alarm;

    /// <summary>Takes a focused look's residual, and tells whether it holds something new.</summary>
    public bool Observe(Look look, ComplexMatrix residual, int freedom)
    {
        lasting.Add(look, residual);
        var byChance = ChiSquared.Limit(freedom) / look.Snapshots;
        var meanByChance = ChiSquared.Limit(freedom) * lasting.Variance;
        var single = residual.SquaredNorm;
        var mean = lasting.SquaredNorm;
        if (single <= byChance + Raise * tolerated && mean <= meanByChance + tolerated)
        {
            // What raised the bar may have been a passing thing, such as a source that stopped in the middle of a
            // dwell.
            tolerated = Math.Min(tolerated, Math.Max(Memory * tolerated, Headroom * mean));
            return false;
        }
        alarm = Math.Max(alarm ?? 0, Math.Max(single - byChance, mean));
        return true;
    }

    public void NewcomerPlaced()
    {
        alarm = null;
        lasting.Forget();
    }

    public void ScanEnded(bool foundNewSource)
    {
        tolerated = alarm is { } level && !foundNewSource ? Raise * Math.Max(level, tolerated) : Relax * tolerated;
        alarm = null;
        lasting.Forget();
    }
}
