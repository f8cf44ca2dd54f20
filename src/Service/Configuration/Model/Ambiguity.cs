using AdaptiveDoa.Arrays;

namespace AdaptiveDoa.Service.Configuration;

/// <summary>Looks for two searched directions that the antennas cannot tell apart, whatever the network.</summary>
internal static class Ambiguity
{
    private const int Probes = 8, PeaksPerProbe = 6, ClimbingSteps = 24;

    // Squared correlations: a grid point beside a grating lobe reaches the first, and the lobe itself the second.
    private const double Suspect = 0.6, Alike = 0.97;

    // Beyond this many antennas times grid points, the search would delay the start.
    private const double MostWork = 4e6;

    public static string? Describe(IManifold manifold, SearchSpace space, double? frequencyHz)
    {
        if (manifold is not GeometricManifold geometry)
            return null;
        var probes = Enumerable.Range(0, Probes).Select(i => new Direction(
            double.Lerp(space.MinAzimuth, space.MaxAzimuth, (i + 0.41) / Probes),
            double.Lerp(space.MinElevation, space.MaxElevation, (i * 3 % Probes + 0.37) / Probes))).ToArray();
        return Mirror(geometry, space, probes) ?? (GratingLobe(geometry, space, probes) is var (one, other)
            ? $"The array is ambiguous{(frequencyHz is { } frequency ? $" at {Hertz.Format(frequency)}" : "")}: it has grating lobes, so that a source at {Show(one, space)} looks like one at {Show(other, space)}. "
                + "Put the antennas closer than half a wavelength, or narrow the search."
            : null);
    }

    private static string? Mirror(GeometricManifold geometry, SearchSpace space, Direction[] probes)
    {
        // At one elevation only the array's shadow on the ground matters.
        var offsets = geometry.PositionsWavelengths.Select(position => position.Plus(geometry.PositionsWavelengths[0], -1))
            .Select(offset => space.Dimensions == 1 ? offset with { Z = 0 } : offset).ToArray();
        var longest = offsets.MaxBy(offset => offset.Length);
        var flat = 1e-3 * geometry.RadiusWavelengths;
        if (longest.Length < flat)
            return "The antennas lie on a vertical line, which cannot tell one azimuth from another.";
        var axis = longest.Times(1 / longest.Length);
        var across = offsets.Select(offset => offset.Plus(axis, -offset.Dot(axis))).MaxBy(offset => offset.Length);
        var isLine = across.Length < flat;
        if (isLine && space.Dimensions == 2)
            return "A line array has a cone of ambiguity: it cannot tell azimuth from elevation. Give estimation.elevationRangeDeg one value.";
        var side = isLine ? new(0, 0, 1) : across.Times(1 / across.Length);
        var normal = new Point3(axis.Y * side.Z - axis.Z * side.Y, axis.Z * side.X - axis.X * side.Z, axis.X * side.Y - axis.Y * side.X);
        if (offsets.Any(offset => Math.Abs(offset.Dot(normal)) > flat))
            return null;
        foreach (var probe in probes)
        {
            var unit = probe.Frame().Unit;
            var image = Direction.FromVector(unit.Plus(normal, -2 * unit.Dot(normal)));
            if (image.AngleTo(probe) > Angle.Radians(1) && space.Clamp(image).AngleTo(image) < 1e-6)
            {
                return $"A {(isLine ? "line" : "flat")} array has a mirror ambiguity: a source at {Show(probe, space)} looks like one at {Show(image, space)}. "
                    + $"Keep estimation.{(Math.Abs(normal.Z) > 0.7 ? "elevation" : "azimuth")}RangeDeg to one side of it.";
            }
        }
        return null;
    }

    private static (Direction, Direction)? GratingLobe(GeometricManifold geometry, SearchSpace space, Direction[] probes)
    {
        var spacing = DirectionGrid.SpacingFor(geometry, space);
        if (DirectionGrid.CountPoints(space, spacing) * geometry.Antennas > MostWork)
            return null;
        var directions = new DirectionGrid(space, spacing).Directions;
        var references = probes.Select(probe => geometry.SteeringVector(probe)).ToArray();
        var suspects = probes.Select(_ => new List<(double Likeness, Direction At)>()).ToArray();
        var response = new Complex[geometry.Antennas];
        foreach (var direction in directions)
        {
            geometry.Steer(direction, response, [], []);
            for (var i = 0; i < Probes; i++)
            {
                if (Likeness(references[i], response) is > Suspect and var likeness && IsApart(geometry, probes[i], direction))
                    suspects[i].Add((likeness, direction));
            }
        }
        for (var i = 0; i < Probes; i++)
        {
            foreach (var (_, start) in suspects[i].OrderByDescending(suspect => suspect.Likeness).Take(PeaksPerProbe))
            {
                // A lobe whose top lies outside the search is no rival: half-wave spacing has one just past each end.
                var (likeness, top) = Climb(geometry, space, references[i], start, spacing);
                if (likeness > Alike && space.Contains(top) && IsApart(geometry, probes[i], top) && (likeness > 0.9999 || !IsOnEdge(space, top, spacing)))
                    return (probes[i], top);
            }
        }
        return null;
    }

    private static bool IsOnEdge(SearchSpace space, Direction direction, double margin) => Steps(space, margin).Any(step => !space.Contains(space.Move(direction, step)));

    /// <summary>Whether the likeness dips between two directions, so that they are not on one broad lobe.</summary>
    private static bool IsApart(GeometricManifold geometry, Direction one, Direction other)
    {
        var (from, to) = (one.Frame().Unit, other.Frame().Unit);
        var half = to.Plus(from, -1).Times(Math.PI);
        var sum = Complex.Zero;
        foreach (var position in geometry.PositionsWavelengths)
            sum += Complex.FromPolarCoordinates(1, position.Dot(half));
        return sum.Power() < Suspect * geometry.Antennas * geometry.Antennas;
    }

    private static (double Likeness, Direction At) Climb(GeometricManifold geometry, SearchSpace space, Complex[] reference, Direction start, double stride)
    {
        var best = (Likeness: Likeness(reference, geometry.SteeringVector(start)), At: start);
        for (var i = 0; i < ClimbingSteps; i++)
        {
            var next = Steps(space, stride).Select(step => space.Move(best.At, step)).Select(at => (Likeness: Likeness(reference, geometry.SteeringVector(at)), At: at)).MaxBy(point => point.Likeness);
            (best, stride) = next.Likeness > best.Likeness ? (next, stride) : (best, stride / 2);
        }
        return best;
    }

    private static Arc[] Steps(SearchSpace space, double length) =>
        space.Dimensions == 1 ? [new(length, 0), new(-length, 0)] : [new(length, 0), new(-length, 0), new(0, length), new(0, -length)];

    private static double Likeness(Complex[] one, Complex[] other) => ComplexSpan.Inner(one, other).Power() / ((double)one.Length * one.Length);

    private static string Show(Direction direction, SearchSpace space) =>
        $"azimuth {direction.AzimuthDeg:0}°{(space.Dimensions == 2 ? $", elevation {direction.ElevationDeg:0}°" : "")}";
}
