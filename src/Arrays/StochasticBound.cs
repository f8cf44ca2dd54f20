namespace AdaptiveDoa.Arrays;

/// <summary>
/// The Cramér-Rao bound of uncorrelated Gaussian sources: the inverse of Jᵢⱼ = T·tr(C⁻¹ ∂ᵢC C⁻¹ ∂ⱼC),
/// whose parameters are the directions, the powers and the noise level.
/// </summary>
public static class StochasticBound
{
    /// <summary>Each source's root CRB along azimuth, in radians of arc; infinite where the sources cannot be told apart.</summary>
    public static double[] RootCrb(ArrayModel model, CombiningMatrix network, IReadOnlyList<PointSource> sources, int snapshots)
    {
        var whitened = model.Noise.Whiten(network.Phi);
        var covariance = ComplexMatrix.Identity(whitened.Rows);
        List<ComplexMatrix> slopes = [];
        foreach (var source in sources)
        {
            var steering = new ComplexMatrix(3, model.Manifold.Antennas);
            source.Steer(model.Manifold, steering.Row(0), steering.Row(1), steering.Row(2));
            var seen = new ComplexMatrix(3, whitened.Rows);
            for (var row = 0; row < 3; row++)
                whitened.Apply(steering.Row(row), seen.Row(row));
            for (var axis = 1; axis <= model.Space.Dimensions; axis++)
                slopes.Add(Outer(seen, axis, 0).Plus(Outer(seen, 0, axis)).Times(source.Power));
            slopes.Add(Outer(seen, 0, 0));
            covariance = covariance.Plus(slopes[^1], source.Power);
        }
        slopes.Add(ComplexMatrix.Identity(whitened.Rows));

        var factor = Cholesky.InverseFactor(covariance) ?? new ComplexMatrix(whitened.Rows, whitened.Rows);
        var white = slopes.Select(factor.Sandwich).ToArray();
        var information = white.SelectMany(left => white.Select(right => snapshots * ComplexSpan.Inner(left.Span, right.Span).Real)).ToArray();
        var solved = Cholesky.TryInvert(information, white.Length);
        var stride = (model.Space.Dimensions + 1) * (white.Length + 1);
        return [.. sources.Select((_, k) => solved && information[k * stride] > 0 ? Math.Sqrt(information[k * stride]) : double.PositiveInfinity)];
    }

    /// <summary>The same bound with a noiseless receiver on every antenna: the physical limit.</summary>
    public static double[] UncompressedRootCrb(ArrayModel model, IReadOnlyList<PointSource> sources, int snapshots) =>
        RootCrb(model with { Noise = model.Noise.Uncompressed }, CombiningMatrix.Identity(model.Manifold.Antennas), sources, snapshots);

    private static ComplexMatrix Outer(ComplexMatrix vectors, int left, int right) =>
        ComplexMatrix.Create(vectors.Columns, vectors.Columns, (i, j) => vectors[left, i] * vectors[right, j].Conjugate());
}
