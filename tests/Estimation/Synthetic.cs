using AdaptiveDoa.Arrays;
using MathNet.Numerics.Distributions;

namespace AdaptiveDoa.Estimation.Tests;

/// <summary>Dwells made sample by sample from y = Φ(A s + v) + w, with nothing from the simulator.</summary>
internal static class Synthetic
{
    public static ArrayModel Ordinary(IManifold manifold, SearchSpace? space = null) => new(manifold, NetworkHardware.Ordinary(manifold.Antennas), new(1, 0), space ?? SearchSpace.FullCircle);

    public static PointSource Source(double azimuthDeg, double snrDb, double elevationDeg = 0) => new(Direction.FromDegrees(azimuthDeg, elevationDeg), Math.Pow(10, snrDb / 10));

    public static Dwell Dwell(ArrayModel model, IReadOnlyList<PointSource> sources, int seed, int snapshots = 256, CombiningMatrix? matrix = null)
    {
        var normal = new Normal(0, Math.Sqrt(0.5), new Random(seed));
        matrix ??= CombiningMatrix.Identity(model.Manifold.Antennas);
        var antennas = Noise(model.Manifold.Antennas, model.Noise.AntennaPower);
        var steering = new Complex[model.Manifold.Antennas];
        foreach (var source in sources)
        {
            source.Steer(model.Manifold, steering, [], []);
            antennas = antennas.Plus(ComplexMatrix.Create(steering.Length, 1, (n, _) => steering[n]) * Noise(1, source.Power));
        }
        var channels = (matrix.Phi * antennas).Plus(Noise(matrix.Phi.Rows, model.Noise.ReceiverPower));
        return new(new(matrix, DwellMode.Fixed), channels.TimesAdjoint(channels).Times(1.0 / snapshots), snapshots, 0);

        ComplexMatrix Noise(int rows, double power) => ComplexMatrix.Create(rows, snapshots, (_, _) => Math.Sqrt(power) * new Complex(normal.Sample(), normal.Sample()));
    }

    public static IReadOnlyList<Estimate> Estimates(ArrayModel model, Dwell dwell, EstimationOptions? options = null) => new DirectionFinder(model, options ?? new()).Process(dwell).Estimates;

    public static double ErrorDeg(Direction found, double azimuthDeg, double elevationDeg = 0) => Angle.Degrees(found.AngleTo(Direction.FromDegrees(azimuthDeg, elevationDeg)));
}
