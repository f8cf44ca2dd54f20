namespace AdaptiveDoa.Arrays.Tests;

public class BoundTests
{
    private static readonly ArrayModel Paper = new(GeometricManifold.Circle(9, 0.65), new(9, 5), new(1, 0.1), SearchSpace.FullCircle);
    private static readonly PointSource[] Pair = [new(Direction.FromDegrees(40), 1), new(Direction.FromDegrees(63), 0.25)];

    [Fact]
    public void The_uncompressed_bound_has_the_reference_digits()
    {
        var bound = StochasticBound.UncompressedRootCrb(Paper, Pair, 100);
        Assert.Equal(0.01385545, bound[0], 1e-8);
        Assert.Equal(0.04057735, bound[1], 1e-8);
    }

    [Fact]
    public void No_network_beats_the_uncompressed_bound()
    {
        var random = new Random(1);
        for (var trial = 0; trial < 200; trial++)
        {
            var model = Paper with { Hardware = new(9, random.Next(3, 10)), Noise = new(1, trial % 2 * random.NextDouble()) };
            PointSource[] sources = [.. Enumerable.Range(0, random.Next(1, 4)).Select(k => new PointSource(new(2 * k + random.NextDouble()), 0.1 + 10 * random.NextDouble()))];
            var limit = StochasticBound.UncompressedRootCrb(model, sources, 64);
            var bound = StochasticBound.RootCrb(model, model.Hardware.Random(random), sources, 64);
            Assert.All(bound.Zip(limit), pair => Assert.True(pair.First >= pair.Second * (1 - 1e-9)));
        }
    }
}
