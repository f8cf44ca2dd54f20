using AdaptiveDoa.Arrays;
using AdaptiveDoa.Estimation.Fitting;

namespace AdaptiveDoa.Estimation;

/// <summary>
/// The classical spectra of whitened looks, with b the whitened response. Beamformer: Σ bᴴR̂b / ‖b‖².
/// Capon: Σ ‖b‖² / bᴴR̂⁻¹b. MUSIC: Σ‖b‖² / Σ‖Eₙᴴb‖². Each takes the best polarisation. It may be read from any thread.
/// </summary>
internal sealed class Spectrum(IManifold manifold, IReadOnlyList<Look> looks, EstimationMethod method, int sources)
{
    private readonly Lazy<ComplexMatrix[]> kernels = new(() => [.. looks.Select(look => Kernel(look, method, sources))]);

    public double At(Direction direction)
    {
        var steering = manifold.SteeringVector(direction);
        var polarizations = manifold.Polarizations;
        ComplexMatrix allForms = new(polarizations, polarizations), allGains = new(polarizations, polarizations);
        var sum = 0.0;
        for (var l = 0; l < looks.Count; l++)
        {
            var responses = new ComplexMatrix(polarizations, looks[l].Channels);
            for (var p = 0; p < polarizations; p++)
                looks[l].Network.Front.Apply(steering.AsSpan(p * manifold.Antennas, manifold.Antennas), responses.Row(p));
            var beams = ComplexMatrix.Create(responses.Rows, responses.Columns, (p, m) => responses[p, m].Conjugate());
            var (form, gain) = (beams.Sandwich(kernels.Value[l]), beams.TimesAdjoint(beams));
            (allForms, allGains) = (allForms.Plus(form), allGains.Plus(gain));
            sum += method == EstimationMethod.Capon ? LargestRatio(gain, form) : LargestRatio(form, gain);
        }
        return method == EstimationMethod.Music ? LargestRatio(allGains, allForms) : sum;
    }

    /// <summary>The peak nearest to a direction, by steps that halve until they are far below any error bar.</summary>
    public Direction Climb(Direction start, SearchSpace space)
    {
        var (best, height) = (start, At(start));
        var length = manifold.Beamwidth() / 32;
        Arc[] moves = space.Dimensions == 1 ? [new(1, 0), new(-1, 0)] : [new(1, 0), new(-1, 0), new(0, 1), new(0, -1)];
        for (var round = 0; round < 200 && length > manifold.Beamwidth() * 1e-5; round++)
        {
            var (direction, value) = moves.Select(move => space.Move(best, move * length)).Select(next => (next, At(next))).MaxBy(step => step.Item2);
            if (value > height)
                (best, height) = (direction, value);
            else
                length /= 2;
        }
        return best;
    }

    private static ComplexMatrix Kernel(Look look, EstimationMethod method, int sources)
    {
        if (method == EstimationMethod.Capon)
            return Cholesky.Inverse(look.Covariance) ?? ComplexMatrix.Identity(look.Channels);
        if (method != EstimationMethod.Music)
            return look.Covariance;
        var signals = Math.Clamp(sources, 1, Math.Max(1, look.Channels - 1));
        var vectors = look.Eigen.Vectors;
        var noise = ComplexMatrix.Create(look.Channels, look.Channels - signals, (m, k) => vectors[signals + k, m]);
        return noise.TimesAdjoint(noise).Plus(ComplexMatrix.Identity(look.Channels), 1e-12);
    }

    // The maximum of pᴴ·above·p / pᴴ·below·p over polarisations p.
    private static double LargestRatio(ComplexMatrix above, ComplexMatrix below)
    {
        var regular = below.Plus(ComplexMatrix.Identity(below.Rows), 1e-12 * below.Trace());
        if (Cholesky.InverseFactor(regular)?.Sandwich(above) is not { } ratio)
            return 0;
        if (ratio.Rows == 1)
            return ratio.Trace();
        var difference = (ratio[0, 0].Real - ratio[1, 1].Real) / 2;
        return ratio.Trace() / 2 + Math.Sqrt(difference * difference + ratio[0, 1].Power());
    }
}
