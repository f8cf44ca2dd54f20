using AdaptiveDoa.Arrays;

namespace AdaptiveDoa.Adaptation.Tests;

public class ScanTests
{
    [Theory]
    [InlineData(9, 0.65, 5)]
    [InlineData(16, 1.2, 4)]
    [InlineData(32, 2.4, 4)]
    public void Some_matrix_of_the_scan_hears_each_direction_at_most_of_the_whole_gain(int antennas, double radius, int channels)
    {
        var model = new ArrayModel(GeometricManifold.Circle(antennas, radius), new(antennas, channels) { States = ShifterState.Uniform(6) }, new(1, 0.1), SearchSpace.FullCircle);
        var scan = ScanDesigner.Design(model);
        Assert.All(Enumerable.Range(0, 360), azimuth => Assert.InRange(scan.Max(matrix => Gain(model, matrix, Direction.FromDegrees(azimuth))) / antennas, 0.6, 1));
    }

    [Fact]
    public void Where_the_sky_has_too_many_cells_the_gains_add_up_evenly()
    {
        var random = new Random(1);
        var manifold = new GeometricManifold(Enumerable.Range(0, 24).Select(_ => new Point3(15 * random.NextDouble(), 15 * random.NextDouble(), 0)));
        var model = new ArrayModel(manifold, new(24, 6), new(1, 0), SearchSpace.FromDegrees(0, 360, 15, 90));
        var scan = ScanDesigner.Design(model);
        Assert.All(Enumerable.Range(0, 50), i => Assert.Equal(48, scan.Sum(matrix => Gain(model, matrix, Direction.FromDegrees(7 * i, 20 + i))), 1e-6));
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void No_matrix_of_the_scan_hears_two_distant_directions_alike(bool isLine)
    {
        var manifold = isLine ? GeometricManifold.Line(16, 0.5) : GeometricManifold.Circle(16, 1.2);
        var model = new ArrayModel(manifold, new(16, 4), new(1, 0.1), isLine ? SearchSpace.FromDegrees(-90, 90) : SearchSpace.FullCircle);
        var directions = Enumerable.Range(0, 121).Select(i => Direction.FromDegrees(isLine ? i - 60 : 3 * i)).ToArray();
        var pairs = from one in directions from other in directions where one.AngleTo(other) > manifold.Beamwidth() select (one, other);
        foreach (var matrix in ScanDesigner.Design(model))
        {
            var front = model.Noise.Whiten(matrix.Phi);
            var seen = directions.ToDictionary(direction => direction, direction => (front * ComplexMatrix.Create(16, 1, (n, _) => manifold.SteeringVector(direction)[n])).Column(0));
            Assert.InRange(pairs.Max(pair => Likeness(seen[pair.one], seen[pair.other])), 0, 0.95);
        }

        static double Likeness(Complex[] x, Complex[] y) => ComplexSpan.Inner(x, y).Power() / (ComplexSpan.Power(x) * ComplexSpan.Power(y));
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void The_scan_for_bursts_has_as_many_matrices_and_each_hears_better_outside_its_sector(bool hasElevation)
    {
        var manifold = hasElevation ? GeometricManifold.Rectangle(4, 4, 0.5) : GeometricManifold.Circle(16, 1.2);
        var model = new ArrayModel(manifold, new(16, 4), new(1, 0.1), hasElevation ? SearchSpace.FromDegrees(0, 360, 10, 90) : SearchSpace.FullCircle);
        var (usual, forBursts) = (ScanDesigner.Design(model), ScanDesigner.Design(model, forBursts: true));
        Assert.Equal(usual.Length, forBursts.Length);
        Assert.True(forBursts.Average(MedianGain) > 1.2 * usual.Average(MedianGain));

        double MedianGain(CombiningMatrix matrix) =>
            Enumerable.Range(0, 360).Select(azimuth => Gain(model, matrix, Direction.FromDegrees(azimuth, hasElevation ? 20 + azimuth % 7 * 10 : 0))).Order().ElementAt(180);
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void The_gradients_agree_with_finite_differences(bool isPlacing)
    {
        var random = new Random(1);
        ComplexMatrix responses = Random(7, 6), whitened = Random(3, 6), change = Random(3, 6), slope = new(3, 6);
        var model = new ArrayModel(GeometricManifold.Circle(6, 0.45), new(6, 3), new(1, 0.1), SearchSpace.FullCircle);
        Func<ComplexMatrix, ComplexMatrix?, double> evaluate = isPlacing ? PlacingObjective.Create(model, 100)!.Evaluate : new CoverageObjective(responses).Evaluate;
        evaluate(whitened, slope);
        var difference = (evaluate(whitened.Plus(change, 1e-6), null) - evaluate(whitened.Plus(change, -1e-6), null)) / 2e-6;
        Assert.Equal(difference, 2 * ComplexSpan.Inner(slope.Span, change.Span).Real, 1e-6);

        ComplexMatrix Random(int rows, int columns) => ComplexMatrix.Create(rows, columns, (_, _) => new(random.NextDouble() - 0.5, random.NextDouble() - 0.5));
    }

    private static double Gain(ArrayModel model, CombiningMatrix matrix, Direction direction)
    {
        var seen = new Complex[model.Hardware.Channels];
        model.Noise.Whiten(matrix.Phi).Apply(model.Manifold.SteeringVector(direction), seen);
        return ComplexSpan.Power(seen);
    }
}
