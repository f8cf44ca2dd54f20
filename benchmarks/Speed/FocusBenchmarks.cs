using AdaptiveDoa.Arrays;
using AdaptiveDoa.Design;
using BenchmarkDotNet.Attributes;

namespace AdaptiveDoa.Benchmarks;

/// <summary>Focusing 6-bit shifters on two sources: from nothing, and from the last matrix after each source has moved 70% of the way to its region's edge.</summary>
[MemoryDiagnoser, MedianColumn]
public class FocusBenchmarks
{
    private const int Snapshots = 512;

    private ArrayModel model = null!;
    private CombiningMatrix? last;
    private int moves;

    [Params("9to5", "64to8", "64to8-2D")]
    public string Size { get; set; } = "";

    [GlobalSetup]
    public void Setup()
    {
        model = Model(Size);
        last = Cold();
    }

    [Benchmark(Baseline = true)]
    public CombiningMatrix Cold() => FocusDesigner.Solve(model, Targets(model, 0), Snapshots, FocusMethod.Crb, null);

    [Benchmark]
    public CombiningMatrix Resolve() => last = FocusDesigner.Solve(model, Targets(model, ++moves), Snapshots, FocusMethod.Crb, last);

    internal static ArrayModel Model(string size)
    {
        var (manifold, channels, space) = size switch
        {
            "9to5" => (GeometricManifold.Circle(9, 0.65), 5, SearchSpace.FullCircle),
            "64to8" => (GeometricManifold.Circle(64, 4.8), 8, SearchSpace.FullCircle),
            _ => (GeometricManifold.Rectangle(8, 8, 0.5), 8, SearchSpace.FromDegrees(0, 360, 0, 90)),
        };
        return new(manifold, new(manifold.Antennas, channels) { States = ShifterState.Uniform(6) }, new(1, 0.1), space);
    }

    internal static FocusTarget[] Targets(ArrayModel model, int moves)
    {
        var halfWidthDeg = model.Hardware.Antennas < 32 ? 5 : 2;
        return [Target(40, 1), Target(170, 0.25)];

        FocusTarget Target(double azimuthDeg, double power) => new(model.Manifold,
            new(Direction.FromDegrees(azimuthDeg + 0.7 * halfWidthDeg * moves, model.Space.Dimensions == 2 ? 40 : 0), Angle.Radians(halfWidthDeg)), power);
    }
}
