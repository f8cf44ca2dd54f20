using AdaptiveDoa.Arrays;

namespace AdaptiveDoa.Estimation.Fitting;

/// <summary>One Φ followed by the filter that makes its noise white.</summary>
internal sealed class WhitenedNetwork
{
    // The noise that a dwell gets to cover the rounding of its 32-bit sums, as a share of its level. A carrier with no
    // noise rounds the same way in every term, and may need more than the least.
    private const double LeastLoading = 3e-6;
    private const double MostLoading = 1e-3;

    private const int MostOnStack = 256;

    private readonly ComplexMatrix whitenerAdjoint;

    public WhitenedNetwork(CombiningMatrix matrix, NoiseModel noise)
        : this(matrix.Phi, noise.ChannelCovariance(matrix.Phi), null) { }

    /// <param name="phi">What the signals pass through after the antennas.</param>
    /// <param name="noise">Rₙₙ.</param>
    /// <param name="gains">The antennas' learnt gains, if any.</param>
    public WhitenedNetwork(ComplexMatrix phi, ComplexMatrix noise, IReadOnlyList<Complex>? gains)
    {
        Noise = noise;
        Whitener = NoiseModel.WhitenerOf(noise);
        BehindGains = Whitener * phi;
        Front = gains is null ? BehindGains : BehindGains.Scaled(null, gains);
        FrontTransposed = Front.Transposed();
        whitenerAdjoint = Whitener.Adjoint();
        MeanGain = Front.SquaredNorm / Math.Max(1, Front.Rows);
    }

    /// <summary>Rₙₙ.</summary>
    public ComplexMatrix Noise { get; }

    /// <summary>W.</summary>
    public ComplexMatrix Whitener { get; }

    /// <summary><see cref="Front"/> without the antennas' learnt gains.</summary>
    public ComplexMatrix BehindGains { get; }

    /// <summary>
    /// The power that reaches a whitened channel from independent signals of power 1 at the antennas.
    /// </summary>
    public double MeanGain { get; }

    /// <summary>WΦ: takes the antennas' response to the whitened channels.</summary>
    public ComplexMatrix Front { get; }

    /// <summary>The same for responses that lie in rows.</summary>
    public ComplexMatrix FrontTransposed { get; }

    /// <summary>The whitened response at each point of the search grid, once a search has needed it.</summary>
    public GridResponses? GridResponses { get; set; }

    /// <summary>Null when the dwell holds nothing that can be estimated from.</summary>
    /// <param name="dwell">A dwell under this Φ.</param>
    /// <param name="redundancy">How many of its snapshots are worth one independent one.</param>
    public Look? See(Dwell dwell, double redundancy = 1)
    {
        var (size, given) = (Whitener.Rows, Whitener.Columns);
        ArgumentOutOfRangeException.ThrowIfNotEqual(dwell.Covariance.Rows, given);
        var scratch = size * given <= MostOnStack ? stackalloc Complex[size * given] : new Complex[size * given];
        var covariance = new ComplexMatrix(size, size);
        ComplexProduct.Of(Whitener.Span, dwell.Covariance.Span, scratch, (size, given, given));
        ComplexProduct.Of(scratch, whitenerAdjoint.Span, covariance.Span, (size, given, size));
        var level = covariance.Trace() / covariance.Rows;
        if (!(level > 0) || !double.IsFinite(covariance.SquaredNorm))
            return null;
        var loading = LeastLoading;
        // A negative eigenvalue shows how large the rounding is.
        while (loading < MostLoading && !IsPositiveWith(covariance, loading * level / 8, scratch))
            loading *= 2;
        covariance.AddToDiagonal(loading * level);
        return new(this, dwell, covariance, Math.Max(1, (int)(dwell.Snapshots / redundancy)))
        {
            Rounding = loading * level,
        };
    }

    private static bool IsPositiveWith(ComplexMatrix covariance, double added, Span<Complex> loaded)
    {
        covariance.Span.CopyTo(loaded);
        return Cholesky.IsPositive(loaded, covariance.Rows, added);
    }
}
