using AdaptiveDoa.Arrays;

namespace AdaptiveDoa.Design.Tests;

internal static class Fixtures
{
    public static ArrayModel Paper { get; } = Circle(9, 0.65, 5);

    /// <summary>φₘₙ = 2π((m+1)n² + m²n)/13: a network with no symmetry, whose figures are known.</summary>
    public static CombiningMatrix Formula { get; } =
        Paper.Hardware.Realize(ComplexMatrix.Create(5, 9, (m, n) => Complex.FromPolarCoordinates(1, Math.Tau * ((m + 1) * n * n + m * m * n) / 13)));

    public static ArrayModel Planar { get; } = new(GeometricManifold.Rectangle(3, 4, 0.45), new(12, 6), new(1, 0.1), SearchSpace.FromDegrees(0, 360, 25, 90));

    /// <summary>A circle of eight dipoles, each slanted 50° further than the last.</summary>
    public static ArrayModel Polarized { get; } = new(Tabulate(72, [0], 2, direction =>
    {
        var response = GeometricManifold.Circle(8, 0.6).SteeringVector(direction);
        return [.. response.Select((value, n) => value * Math.Cos(Angle.Radians(50 * n))), .. response.Select((value, n) => value * Math.Sin(Angle.Radians(50 * n)))];
    }), new(8, 5), new(1, 0.1), SearchSpace.FullCircle);

    /// <summary>A shifter that reaches only 260°, and loses 8 dB at its ends and 11 dB between them.</summary>
    public static ShifterState[] GappedStates { get; } = [.. Enumerable.Range(0, 27).Select(k =>
        new ShifterState($"{k}", Complex.FromPolarCoordinates(Math.Pow(10, (-8 - 3 * Math.Sin(Math.PI * k / 26)) / 20), Angle.Radians(10 * k))))];

    public static ArrayModel Circle(int antennas, double radius, int channels, int? bits = null, double receiverPower = 0.1) => new(GeometricManifold.Circle(antennas, radius),
        new(antennas, channels) { States = bits is null ? null : ShifterState.Uniform(bits.Value) }, new(1, receiverPower), SearchSpace.FullCircle);

    public static FocusRegion Region(double azimuthDeg, double halfWidthDeg, double elevationDeg = 0) => new(Direction.FromDegrees(azimuthDeg, elevationDeg), Angle.Radians(halfWidthDeg));

    public static double FromDb(double db) => Math.Pow(10, db / 10);

    public static ComplexMatrix Gaussian(int rows, int columns, Random random) =>
        ComplexMatrix.Create(rows, columns, (_, _) => Complex.FromPolarCoordinates(Math.Sqrt(-Math.Log(1 - random.NextDouble())), Math.Tau * random.NextDouble()));

    public static ComplexMatrix Covariance(int size, double power, Random random)
    {
        var root = Gaussian(size, 2 * size, random);
        return root.TimesAdjoint(root).Times(power / (2 * size));
    }

    public static MeasuredManifold Tabulate(int azimuths, double[] elevations, int polarizations, Func<Direction, Complex[]> response)
    {
        double[] angles = [.. Enumerable.Range(0, azimuths).Select(i => Math.Tau * i / azimuths)];
        Complex[][] rows = [.. elevations.SelectMany(elevation => angles.Select(azimuth => response(new(azimuth, elevation))))];
        return new(angles, elevations, polarizations, MatrixKernels.Stack(rows, rows[0].Length));
    }
}
