using AdaptiveDoa.Arrays;

namespace AdaptiveDoa.Estimation.Fitting;

internal static class DwellJoining
{
    /// <summary>Two dwells under the same Φ as one, at their mean time.</summary>
    public static Dwell JoinedWith(this Dwell earlier, Dwell later)
    {
        var snapshots = earlier.Snapshots + later.Snapshots;
        var share = (double)later.Snapshots / snapshots;
        return later with
        {
            Covariance = earlier.Covariance.Times(1 - share).Plus(later.Covariance, share),
            Snapshots = snapshots,
            Seconds = double.Lerp(earlier.Seconds, later.Seconds, share),
        };
    }
}
