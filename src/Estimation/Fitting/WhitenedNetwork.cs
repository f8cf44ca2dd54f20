using AdaptiveDoa.Arrays;

namespace AdaptiveDoa.Estimation.Fitting;

/// <summary>One Φ followed by the filter that makes its noise white.</summary>
internal sealed class WhitenedNetwork
{
    // Sums of 32-bit samples are exact to about 1e-7, so a noiseless dwell gets this much noise to stay invertible.
    private const double Loading = 3e-6;

    private readonly ComplexMatrix whitener;

    public WhitenedNetwork(CombiningMatrix matrix, NoiseModel noise)
    {
        whitener = noise.Whitener(matrix.Phi);
        Front = whitener * matrix.Phi;
    }

    /// <summary>WΦ: takes the antennas' response to the whitened channels.</summary>
    public ComplexMatrix Front { get; }

    /// <summary>The whitened response at each point of the search grid, once a search has needed it.</summary>
    public ComplexMatrix? GridResponses { get; set; }

    /// <summary>Null when the dwell holds nothing that can be estimated from.</summary>
    public Look? See(Dwell dwell)
    {
        var covariance = whitener.Sandwich(dwell.Covariance);
        var level = covariance.Trace() / covariance.Rows;
        if (!(level > 0) || !double.IsFinite(covariance.SquaredNorm))
            return null;
        for (var m = 0; m < covariance.Rows; m++)
            covariance[m, m] += Loading * level;
        return new(this, covariance, dwell.Snapshots, dwell.Seconds);
    }
}
