using AdaptiveDoa.Arrays;
using AdaptiveDoa.Design;
using AdaptiveDoa.Estimation;

namespace AdaptiveDoa.Adaptation;

/// <summary>
/// How well one dwell places a source anywhere. A rival direction wins the more often, the less of the source's
/// response lies outside the rival's. This is the logarithm of the cubic mean of that power's reciprocal, over all
/// pairs of directions that the antennas tell apart. It stands in for the paper's false detection, which would take too
/// long for every matrix of a scan.
/// </summary>
internal sealed class PlacingObjective : IDesignObjective
{
    private const int LeastChannels = 3;
    private const int PointsPerBeamwidth = 4;
    private const int FewestPerBeamwidth = 2;

    // The squared correlation at the antennas below which two directions are on different lobes.
    private const double OtherLobe = 0.4;

    // As a share of the mean gain. It keeps a pair that cannot be parted from ruling the design.
    private const double Floor = 0.005;

    private readonly Probe probe;
    private readonly int[][] rivals;
    private readonly double fairGain;

    private PlacingObjective(ArrayModel model, ComplexMatrix responses)
    {
        probe = new(responses);
        var meanPower = responses.SquaredNorm / responses.Rows;
        fairGain = meanPower * model.Hardware.Channels / model.Manifold.Antennas / model.Noise.ReferencePower;
        var gram = responses.TimesAdjoint(responses);
        rivals = [.. Enumerable.Range(0, responses.Rows).Select(EarlierRivals)];

        int[] EarlierRivals(int i) =>
            [.. Enumerable.Range(0, i).Where(j => gram[i, j].Power() < OtherLobe * gram[i, i].Real * gram[j, j].Real)];
    }

    /// <summary>
    /// Null where no single dwell can place a source, or the directions are too many. A search in elevation always has
    /// too many: on a grid that can be afforded, the design did worse than none on measured data.
    /// </summary>
    /// <param name="model">The array.</param>
    /// <param name="mostPoints">The directions that can be afforded. The work grows with their square.</param>
    public static PlacingObjective? Create(ArrayModel model, int mostPoints)
    {
        // A source outside a narrowed search must not pass for one inside it.
        var space = Density(model.Surroundings()) >= FewestPerBeamwidth ? model.Surroundings() : model.Space;
        var density = Density(space);
        if (
            model.Hardware.Channels < LeastChannels
            || model.Space.Dimensions == 2
            || model.Manifold.Polarizations == 2
            || density < FewestPerBeamwidth
        )
            return null;
        var directions = new DirectionGrid(space, model.Manifold.Beamwidth() / density).Directions;
        var objective = new PlacingObjective(model, Survey.Responses(model.Manifold, directions));
        return objective.rivals.Any(each => each.Length > 0) ? objective : null;

        double Density(SearchSpace over) =>
            Math.Min(PointsPerBeamwidth, mostPoints / DirectionGrid.CountPoints(over, model.Manifold.Beamwidth()));
    }

    public double Evaluate(ComplexMatrix whitened, ComplexMatrix? slope)
    {
        probe.Look(whitened);
        var seen = probe.Seen;
        var gains = new double[seen.Rows];
        for (var i = 0; i < gains.Length; i++)
            gains[i] = ComplexSpan.Power(seen.Row(i)) + 1e-30;
        var reciprocals = Array.ConvertAll(gains, gain => 1 / gain);
        var ownSlopes = new double[gains.Length];
        var sum = 0.0;
        for (var i = 0; i < gains.Length; i++)
        {
            var own = seen.Row(i);
            foreach (var j in rivals[i])
            {
                // Each of the two is once the source and once the rival.
                var shared = ComplexSpan.Inner(seen.Row(j), own);
                var (inOwn, inRival) = (shared.Power() * reciprocals[i], shared.Power() * reciprocals[j]);
                var risk = fairGain / (Floor * fairGain + gains[i] - inRival);
                var reverse = fairGain / (Floor * fairGain + gains[j] - inOwn);
                var (term, reverseTerm) = (risk * risk * risk, reverse * reverse * reverse);
                sum += term + reverseTerm;
                if (slope is null)
                    continue;
                var (pull, reversePull) = (term * risk, reverseTerm * reverse);
                ownSlopes[i] -= pull + reversePull * inOwn * reciprocals[i];
                ownSlopes[j] -= reversePull + pull * inRival * reciprocals[j];
                var cross = shared * (pull * reciprocals[j] + reversePull * reciprocals[i]);
                ComplexSpan.AddScaled(probe.Slopes.Row(i), cross, seen.Row(j));
                ComplexSpan.AddScaled(probe.Slopes.Row(j), cross.Conjugate(), own);
            }
        }
        if (slope is not null)
        {
            for (var i = 0; i < gains.Length; i++)
                ComplexSpan.AddScaled(probe.Slopes.Row(i), ownSlopes[i], seen.Row(i));
            slope.Span.Clear();
            probe.AddSlope(slope, 1 / (fairGain * sum));
        }
        return Math.Log(sum / gains.Length) / 3;
    }
}
