using AdaptiveDoa.Arrays;
using AdaptiveDoa.Design;
using AdaptiveDoa.Estimation.Fitting;

namespace AdaptiveDoa.Adaptation;

/// <summary>
/// How well a matrix would tell apart the directions in which a new source may lie. The planner takes the best of the
/// scan's matrices, which are ready, because a burst would not wait for a design.
/// </summary>
/// <param name="model">The array in the source's band.</param>
/// <param name="suspects">The directions still standing.</param>
/// <param name="snapshots">The length of a dwell.</param>
/// <param name="errorPower">ε², which limits what more snapshots can add.</param>
internal sealed class Separation(ArrayModel model, IReadOnlyList<Suspect> suspects, int snapshots, double errorPower)
{
    private readonly ComplexMatrix steering = MatrixKernels.Stack(
        [.. suspects.Select(suspect => model.Manifold.SteeringVector(suspect.Direction)[..model.Manifold.Antennas])],
        model.Manifold.Antennas
    );

    /// <summary>The paper's probability of false detection, summed over the suspects by their odds.</summary>
    public double FalseDetection(CombiningMatrix matrix)
    {
        var front = model.Noise.Whiten(matrix.Phi).Times(Math.Sqrt(model.Noise.ReferencePower));
        var seen = new ComplexMatrix(suspects.Count, front.Rows);
        for (var i = 0; i < suspects.Count; i++)
            front.Apply(steering.Row(i), seen.Row(i));
        var gram = seen.TimesAdjoint(seen);

        var total = 0.0;
        foreach (var (truth, suspect) in suspects.Index())
        {
            var gain = gram[truth, truth].Real;
            var snr = suspect.Scene.Snr(suspect.Source, model.Noise);
            var energy = gain / ((1 + 1 / (snr * gain)) / (snr * snapshots) + errorPower);

            // Beside the known rivals there may be unknown ones, which only gain on the source itself rules out.
            var chance = 1 / (1 + energy);
            for (var rival = 0; rival < suspects.Count; rival++)
                chance +=
                    rival == truth ? 0 : Beaten(energy, gram[truth, rival].Power() / (gain * gram[rival, rival].Real));
            total += Math.Exp(-suspect.Behind / 2) * chance;
        }
        return double.IsNaN(total) ? double.PositiveInfinity : total;
    }

    /// <summary>Pq, for a source of this energy and a rival with this squared correlation.</summary>
    private static double Beaten(double energy, double likeness)
    {
        var apart = Math.Sqrt(Math.Max(0, 1 - likeness));
        return PairError.ClosedForm(energy * (1 - apart) / 2, energy * (1 + apart) / 2).Value;
    }
}
