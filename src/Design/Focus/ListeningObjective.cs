using AdaptiveDoa.Arrays;

namespace AdaptiveDoa.Design;

/// <summary>The logarithm of the RMS reciprocal of the gain aᴴPa outside the regions. A null there would hide a newcomer, which the loop notices only by its misfit.</summary>
internal sealed class ListeningObjective(ComplexMatrix responses, double fairGain) : IDesignObjective
{
    /// <summary>Beyond this there are more cells than the spare freedom can shape, and the gain of many channels is even by chance.</summary>
    private const int MostPoints = 200;

    /// <summary>Keeps a null that cannot be filled from ruling the design.</summary>
    private const double Floor = 0.05;

    private readonly Probe probe = new(responses);

    /// <summary>Null where there is nothing to listen to, or too much.</summary>
    public static ListeningObjective? Create(ArrayModel model, IReadOnlyList<FocusTarget> targets)
    {
        var (manifold, antennas) = (model.Manifold, model.Hardware.Antennas);
        var spacing = manifold.Beamwidth() / (model.Space.Dimensions == 1 ? 2.5 : 1.5);
        if (DirectionGrid.CountPoints(model.Space, spacing) > MostPoints)
            return null;
        var responses = MatrixKernels.Stack([.. new DirectionGrid(model.Space, spacing).Directions
            .Where(direction => !targets.Any(target => target.Region.Contains(direction)))
            .SelectMany(direction => manifold.SteeringVector(direction).Chunk(antennas))], antennas);
        if (responses.SquaredNorm == 0)
            return null;
        return new(responses, responses.SquaredNorm / responses.Rows * model.Hardware.Channels / antennas / model.Noise.ReferencePower);
    }

    public double Evaluate(ComplexMatrix whitened, ComplexMatrix? slope)
    {
        probe.Look(whitened);
        var sum = 0.0;
        for (var i = 0; i < responses.Rows; i++)
        {
            var deafness = 1 / (Floor + ComplexSpan.Power(probe.Seen.Row(i)) / fairGain);
            sum += deafness * deafness;
            ComplexSpan.AddScaled(probe.Slopes.Row(i), -deafness * deafness * deafness / fairGain, probe.Seen.Row(i));
        }
        if (slope is not null)
        {
            slope.Span.Clear();
            probe.AddSlope(slope, 1 / sum);
        }
        return 0.5 * Math.Log(sum / responses.Rows);
    }
}
