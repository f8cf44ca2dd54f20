namespace AdaptiveDoa.Arrays.Tests;

public class GeometryTests
{
    private static readonly SearchSpace Sky = SearchSpace.FromDegrees(0, 360, 0, 90);

    [Fact]
    public void A_wave_reaches_the_antenna_nearest_to_its_source_first()
    {
        var steering = new GeometricManifold([new(0, 0, 0), new(0.25, 0, 0), new(0, 0.25, 0), new(0, 0, 0.25)]).SteeringVector(Direction.FromDegrees(90));
        Assert.All(steering.Zip(new Complex[] { 1, 1, Complex.ImaginaryOne, 1 }), pair => Assert.True((pair.First - pair.Second).Magnitude < 1e-12));
    }

    [Fact]
    public void Phasors_agree_with_the_librarys_sine_and_cosine()
    {
        for (var turns = -80.0; turns < 80; turns += 0.0123)
        {
            var (cos, sin) = Phasors.OfTurns(new(turns));
            Assert.Equal(double.CosPi(2 * turns), cos[0], 1e-14);
            Assert.Equal(double.SinPi(2 * turns), sin[0], 1e-14);
        }
    }

    [Theory]
    [InlineData(33, 0)]
    [InlineData(200, 50)]
    [InlineData(10, 90)]
    public void Derivatives_agree_with_finite_differences_up_to_the_zenith(double azimuthDeg, double elevationDeg)
    {
        const double Step = 1e-6;
        var random = new Random(1);
        var manifold = new GeometricManifold(Enumerable.Range(0, 6).Select(_ => new Point3(random.NextDouble(), random.NextDouble(), random.NextDouble())));
        var (at, slopes) = (Direction.FromDegrees(azimuthDeg, elevationDeg), new ComplexMatrix(2, 6));
        manifold.Steer(at, [], slopes.Row(0), slopes.Row(1));
        foreach (var (axis, step) in new Arc[] { new(Step, 0), new(0, Step) }.Index())
        {
            var (ahead, behind) = (manifold.SteeringVector(Sky.Move(at, step)), manifold.SteeringVector(Sky.Move(at, step * -1)));
            Assert.All(Enumerable.Range(0, 6), n => Assert.True(((ahead[n] - behind[n]) / (2 * Step) - slopes[axis, n]).Magnitude < 1e-6));
        }
    }

    [Fact]
    public void A_step_undoes_a_move()
    {
        var random = new Random(2);
        for (var trial = 0; trial < 500; trial++)
        {
            var (start, step) = (new Direction(7 * random.NextDouble(), 1.57 * random.NextDouble()), new Arc(random.NextDouble() - 0.5, random.NextDouble() - 0.5));
            var moved = Sky.Move(start, step);
            Assert.Equal(step.Length, start.AngleTo(moved), 1e-9);
            Assert.True((Sky.Step(start, moved) + step * -1).Length < 1e-9);
        }
    }

    [Fact]
    public void A_sector_across_zero_clamps_to_its_nearer_edge()
    {
        var sector = SearchSpace.FromDegrees(-60, 60);
        Assert.Equal([350, 300, 60], new[] { 350.0, 250, 100 }.Select(azimuth => Math.Round(sector.Clamp(Direction.FromDegrees(azimuth)).AzimuthDeg, 6)));
    }

    [Theory]
    [InlineData(359.9, 20)]
    [InlineData(123, 89.5)]
    [InlineData(45, 0)]
    public void One_smooth_hill_has_one_peak_on_the_grid(double azimuthDeg, double elevationDeg)
    {
        var (grid, top) = (new DirectionGrid(Sky, Angle.Radians(4)), Direction.FromDegrees(azimuthDeg, elevationDeg));
        var peak = Assert.Single(grid.Peaks([.. grid.Directions.Select(direction => -direction.AngleTo(top))]));
        Assert.True(grid.Directions[peak].AngleTo(top) < grid.Spacing);
    }

    [Fact]
    public void A_grid_beyond_the_limit_is_refused_before_it_is_built() =>
        Assert.Contains("grid points", Assert.Throws<InputException>(() => new DirectionGrid(Sky, 1e-6)).Message);
}
