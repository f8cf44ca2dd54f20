using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace AdaptiveDoa.Arrays;

/// <summary>Isotropic antennas at known positions: aₙ = exp(+j 2π pₙ·u / λ).</summary>
public sealed class GeometricManifold : IManifold
{
    public const double SpeedOfLight = 299_792_458;

    private readonly Point3[] positions;
    private readonly Group[] groups;

    public GeometricManifold(IEnumerable<Point3> positionsWavelengths)
    {
        positions = [.. positionsWavelengths];
        ArgumentOutOfRangeException.ThrowIfZero(positions.Length, nameof(positionsWavelengths));
        groups = [.. positions.Chunk(Vector<double>.Count).Select(chunk => new Group(chunk))];
        var centre = positions.Aggregate((sum, position) => sum.Plus(position)).Times(1.0 / positions.Length);
        RadiusWavelengths = positions.Max(position => position.Plus(centre, -1).Length);
    }

    public IReadOnlyList<Point3> PositionsWavelengths => positions;

    public int Antennas => positions.Length;

    public int Polarizations => 1;

    public double RadiusWavelengths { get; }

    /// <summary>A circle with antenna 0 on +x, numbered counter-clockwise.</summary>
    public static GeometricManifold Circle(int antennas, double radiusWavelengths) =>
        new(
            Enumerable
                .Range(0, antennas)
                .Select(n => new Direction(Math.Tau * n / antennas).Frame().Unit.Times(radiusWavelengths))
        );

    /// <summary>A line along +y, centred on the origin, so that azimuth 0 is broadside.</summary>
    public static GeometricManifold Line(int antennas, double spacingWavelengths) =>
        Rectangle(1, antennas, spacingWavelengths);

    /// <summary>
    /// A grid in the x-y plane, centred on the origin. Each row runs along +y, and the rows follow each other along +x.
    /// </summary>
    public static GeometricManifold Rectangle(int rows, int columns, double spacingWavelengths) =>
        new(
            Enumerable
                .Range(0, rows * columns)
                .Select(n =>
                    new Point3(n / columns - (rows - 1) / 2.0, n % columns - (columns - 1) / 2.0, 0).Times(
                        spacingWavelengths
                    )
                )
        );

    // Inside a caller it would use up the compiler's budget for inlining, and run at a third of its speed.
    [MethodImpl(MethodImplOptions.NoInlining)]
    public void Steer(
        Direction direction,
        Span<Complex> response,
        Span<Complex> alongAzimuth,
        Span<Complex> alongElevation
    )
    {
        var (unit, azimuthTangent, elevationTangent) = direction.Frame();
        for (var group = 0; group < groups.Length; group++)
        {
            ref readonly var antennas = ref groups[group];
            var first = group * Vector<double>.Count;
            var count = Math.Min(Vector<double>.Count, positions.Length - first);
            var (cos, sin) = Phasors.OfTurns(antennas.Along(unit));
            if (!response.IsEmpty)
                Write(response.Slice(first, count), cos, sin);
            var (real, imaginary) = (sin * -Math.Tau, cos * Math.Tau);
            if (!alongAzimuth.IsEmpty)
                Write(alongAzimuth.Slice(first, count), real, imaginary, antennas.Along(azimuthTangent));
            if (!alongElevation.IsEmpty)
                Write(alongElevation.Slice(first, count), real, imaginary, antennas.Along(elevationTangent));
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Write(
        Span<Complex> values,
        Vector<double> real,
        Vector<double> imaginary,
        Vector<double> factor
    ) => Write(values, real * factor, imaginary * factor);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Write(Span<Complex> values, Vector<double> real, Vector<double> imaginary)
    {
        if (Vector<double>.Count == Vector256<double>.Count && values.Length == Vector256<double>.Count)
        {
            var pairs = MemoryMarshal.Cast<Complex, Vector256<double>>(values);
            pairs[0] = Interleaved(real.AsVector256(), imaginary.AsVector256(), Vector256.Create(0, 0, 1, 1L));
            pairs[1] = Interleaved(real.AsVector256(), imaginary.AsVector256(), Vector256.Create(2, 2, 3, 3L));
            return;
        }
        for (var lane = 0; lane < values.Length; lane++)
            values[lane] = new(real[lane], imaginary[lane]);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector256<double> Interleaved(
        Vector256<double> real,
        Vector256<double> imaginary,
        Vector256<long> lanes
    ) =>
        Vector256.ConditionalSelect(
            Vector256.Create(-1, 0, -1, 0L).AsDouble(),
            Vector256.Shuffle(real, lanes),
            Vector256.Shuffle(imaginary, lanes)
        );

    /// <summary>The positions of as many antennas as a vector holds.</summary>
    private readonly struct Group(Point3[] positions)
    {
        private readonly Vector<double> x = Lanes(positions, position => position.X);
        private readonly Vector<double> y = Lanes(positions, position => position.Y);
        private readonly Vector<double> z = Lanes(positions, position => position.Z);

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public Vector<double> Along(Point3 unit) => x * unit.X + y * unit.Y + z * unit.Z;

        private static Vector<double> Lanes(Point3[] positions, Func<Point3, double> axis)
        {
            var lanes = new double[Vector<double>.Count];
            for (var lane = 0; lane < positions.Length; lane++)
                lanes[lane] = axis(positions[lane]);
            return new(lanes);
        }
    }
}
