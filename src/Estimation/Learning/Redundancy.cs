using AdaptiveDoa.Arrays;
using AdaptiveDoa.Estimation.Fitting;

namespace AdaptiveDoa.Estimation.Learning;

/// <summary>
/// How many snapshots are worth one independent one. Noise that fills only a part of the stream is alike from sample to
/// sample, so its covariance varies more from one dwell to the next than the snapshots' number allows. That is measured
/// between two dwells under one Φ, outside their sources, where neither a wrong model nor a moving source adds to it.
/// </summary>
internal sealed class Redundancy
{
    // The degrees of freedom that the mean remembers.
    private const double Memory = 600;

    // It is believed when it lies this many standard deviations, and this factor, above 1.
    private const double Deviations = 5;
    private const double Noticeable = 1.25;

    // One pair counts as at most this multiple of the mean, because a source may have come or gone between its dwells.
    private const double Outlier = 4;

    // Noise that has even a few independent snapshots changes by less in each entry. More is a source's start or end.
    private const double SourceChange = 0.1;

    private double sum;
    private double freedom;

    public double Factor { get; private set; } = 1;

    /// <summary>
    /// Takes a fit's misfit under the present factor. Noise cannot vary more than a fit leaves unexplained, so one that
    /// fits far too well shows that the factor was learnt from bursts.
    /// </summary>
    public void Check(double misfit, int misfitFreedom)
    {
        if (Factor == 1 || misfit * (1 + Deviations * Math.Sqrt(2.0 / misfitFreedom)) > 1)
            return;
        sum *= misfit;
        Believe();
    }

    /// <summary>Takes two looks under one Φ that hold this many signals.</summary>
    public void Observe(Look earlier, Look later, int signals)
    {
        var outside = later.Channels - signals;
        var snapshots = Math.Min(earlier.Dwell.Snapshots, later.Dwell.Snapshots);
        if (outside < 2 || snapshots < Outlier * later.Channels)
            return;
        var both = later with { Covariance = earlier.Covariance.Plus(later.Covariance).Times(0.5) };
        var (values, vectors) = new Look(both.Network, both.Dwell, both.Covariance, snapshots).Eigen;
        var white = ComplexMatrix.Create(outside, later.Channels, (i, m) =>
            vectors[signals + i, m].Conjugate() / Math.Sqrt(values[signals + i])
        );
        var change = white.Sandwich(later.Covariance.Plus(earlier.Covariance, -1));

        // A change of all the levels together is one of the receivers' gain.
        var own = outside * outside - 1;
        var measured =
            (change.SquaredNorm - Math.Pow(change.Trace(), 2) / outside)
            / (1.0 / earlier.Dwell.Snapshots + 1.0 / later.Dwell.Snapshots);
        if (!double.IsFinite(measured) || change.SquaredNorm > SourceChange * own)
            return;
        var kept = Math.Min(1, Memory / (freedom + own));
        sum = kept * (sum + Math.Min(measured, Outlier * own * (freedom > 0 ? Math.Max(1, sum / freedom) : 1)));
        freedom = kept * (freedom + own);
        Believe();
    }

    private void Believe()
    {
        var mean = sum / freedom;
        Factor = mean > Math.Max(Noticeable, 1 + Deviations * Math.Sqrt(2 / freedom)) ? mean : 1;
    }
}
