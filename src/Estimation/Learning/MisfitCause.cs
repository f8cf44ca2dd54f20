using AdaptiveDoa.Arrays;
using AdaptiveDoa.Estimation.Fitting;

namespace AdaptiveDoa.Estimation.Learning;

/// <summary>A mistake in the configuration that would explain why the samples fit the array badly.</summary>
internal abstract record MisfitCause
{
    // A mistake is named only if correcting it leaves this many times less unexplained than any rival does, and this
    // little.
    private const double Better = 4;
    private const double WorstMiss = 0.02;

    // Every order of the inputs is tried up to the first number of antennas, and every swap of two up to the second.
    private const int MostReordered = 6;
    private const int MostSwapped = 16;

    private const int StepsPerBeamwidth = 12;
    private const int MostSteps = 720;

    /// <summary>Tries each mistake on the strongest signal of some looks. Null when none explains it clearly.</summary>
    public static MisfitCause? Find(ArrayModel model, Look[] looks, Scene scene, bool isOrdinary)
    {
        if (model.Manifold is not GeometricManifold drawn || scene.Count == 0)
            return null;
        var elevation = scene.Directions[0].Elevation;
        var present = Miss(drawn, elevation);

        // A source above the plane looks just like one in it on a smaller array, and is by far the commoner.
        var best = Candidates(drawn, model.Space, isOrdinary)
            .Select(candidate =>
                (
                    candidate.Cause,
                    Miss: Miss(new(candidate.Positions), (candidate.Cause as Elevated)?.Elevation ?? elevation)
                )
            )
            .MinBy(tried => tried.Miss * (tried.Cause is Elevated ? 1 : 2));
        return best.Miss < Math.Min(WorstMiss, present / Better) ? best.Cause : null;

        double Miss(GeometricManifold manifold, double at)
        {
            var steps = (int)Math.Min(MostSteps, StepsPerBeamwidth * Math.Tau / Math.Min(1, manifold.Beamwidth()));
            return Enumerable
                .Range(0, steps)
                .Min(i => Outside(looks, scene.Count, manifold.SteeringVector(new(Math.Tau * i / steps, at))));
        }
    }

    private static IEnumerable<(MisfitCause Cause, IEnumerable<Point3> Positions)> Candidates(
        GeometricManifold drawn,
        SearchSpace space,
        bool isOrdinary
    )
    {
        var positions = drawn.PositionsWavelengths;
        for (var degrees = 15; space.Dimensions == 1 && degrees < 80; degrees += 3)
            yield return (new Elevated(Angle.Radians(degrees)), positions);
        for (var step = -30; step <= 30; step++)
        {
            var factor = Math.Pow(1.04, step);
            yield return (new Resized(factor), positions.Select(position => position.Times(factor)));
        }
        foreach (var order in isOrdinary ? Orders(positions.Count) : [])
            yield return (new Reordered(), order.Select(n => positions[n]));
    }

    private static IEnumerable<int[]> Orders(int count)
    {
        var all = Enumerable.Range(0, count);
        if (count <= MostReordered)
            return all.Aggregate<int, IEnumerable<int[]>>(
                [
                    [],
                ],
                (starts, _) => starts.SelectMany(start => all.Except(start).Select(next => (int[])[.. start, next]))
            );
        return from one in all.Take(count <= MostSwapped ? count : 0)
               from other in all.Skip(one + 1)
               select all.Select(n =>
                       n == one ? other
                       : n == other ? one
                       : n
                   )
                   .ToArray();
    }

    /// <summary>
    /// The share of a response that is not the strongest signal's, or with several sources, not any signal's.
    /// </summary>
    private static double Outside(Look[] looks, int signals, Complex[] steering)
    {
        var whole = double.Epsilon;
        var within = 0.0;
        foreach (var look in looks)
        {
            var response = new Complex[look.Channels];
            look.Network.Front.Apply(steering, response);
            whole += ComplexSpan.Power(response);
            var (values, vectors) = look.Eigen;
            for (var i = 0; i < Math.Min(signals, look.Channels - 1) && values[i] > Better * values[^1]; i++)
                within += ComplexSpan.Inner(vectors.Row(i), response).Power();
        }
        return 1 - within / whole;
    }

    /// <summary>One direction cannot tell which order is the right one, because several look alike from it.</summary>
    public sealed record Reordered : MisfitCause;

    public sealed record Elevated(double Elevation) : MisfitCause;

    /// <summary>The array is this many times as large, in wavelengths, as it is configured.</summary>
    public sealed record Resized(double Factor) : MisfitCause;
}
