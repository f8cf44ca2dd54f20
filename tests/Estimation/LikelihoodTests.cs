using AdaptiveDoa.Arrays;
using AdaptiveDoa.Estimation.Fitting;
using static AdaptiveDoa.Estimation.Tests.Synthetic;

namespace AdaptiveDoa.Estimation.Tests;

public class LikelihoodTests
{
    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void Nudged_responses_agree_with_steered_ones_to_second_order(bool polarized)
    {
        IManifold manifold = polarized ? new CrossedDipoles(GeometricManifold.Circle(9, 0.65)) : GeometricManifold.Circle(9, 0.65);
        var model = new ArrayModel(manifold, new(9, 5), new(1, 0.1), SearchSpace.FromDegrees(0, 360, 0, 90));
        var look = See(model, Dwell(model, [Source(40, 3, 20)], 1, 64, model.Hardware.Random(new Random(1))));
        var scene = Start(manifold, Source(42, 2, 20), Source(97, 1, 50));
        double[] step = [1e-3, -2e-3, -1e-3, 5e-4];
        var moved = scene
            .Moving(0, model.Space.Move(scene.Directions[0], new(step[0], step[1])))
            .Moving(1, model.Space.Move(scene.Directions[1], new(step[2], step[3])));

        var (nudged, steered) = (new LookModel(manifold, model.Space), new LookModel(manifold, model.Space));
        nudged.Steer(look, scene, look.Seconds);
        steered.Steer(look, moved, look.Seconds);
        var before = nudged.Responses(scene).Plus(steered.Responses(moved), -1).SquaredNorm;
        nudged.Nudge(moved, step);
        Assert.InRange(nudged.Responses(moved).Plus(steered.Responses(moved), -1).SquaredNorm / before, 0, 1e-3);
    }

    [Theory]
    [InlineData(false, false)]
    [InlineData(true, false)]
    [InlineData(true, true)]
    [InlineData(true, false, 1e-12)]
    public void The_gradient_agrees_with_finite_differences(bool elevation, bool polarized, double errorPower = 0)
    {
        const double Step = 1e-6;
        IManifold manifold = polarized
            ? new CrossedDipoles(GeometricManifold.Circle(9, 0.65))
            : GeometricManifold.Circle(9, 0.65);
        var model = new ArrayModel(
            manifold,
            new(9, 5),
            new(1, 0.1),
            SearchSpace.FromDegrees(0, 360, 20, elevation ? 90 : 20)
        );
        var random = new Random(1);
        Look[] looks =
        [
            .. Enumerable
                .Range(0, 2)
                .Select(seed =>
                    See(
                        model,
                        Dwell(model, [Source(40, 3, 20), Source(100, 0, 20)], seed, 64, model.Hardware.Random(random))
                    )
                ),
        ];
        var scene = Start(manifold, Source(42, 2, 20), Source(97, 1, 20)).Linking(0, 1);
        (scene.Signal[0, scene.Components - 1], scene.Signal[scene.Components - 1, 0]) = (
            new(0.1, 0.2),
            new(0.1, -0.2)
        );
        var likelihood = new Likelihood(manifold, model.Space) { Allowance = new(errorPower, 0) };
        likelihood.Evaluate(looks, scene, 0);

        var gradient = likelihood.Gradient.ToArray();
        for (var i = 0; i < gradient.Length; i++)
        {
            var step = new double[gradient.Length];
            step[i] = Step;
            var slope = (Cost(step, 1) - Cost(step, -1)) / (2 * Step);
            Assert.Equal(slope, gradient[i], 1e-5 * (1 + Math.Abs(slope)));
        }

        double Cost(double[] step, double share) =>
            likelihood.Evaluate(looks, likelihood.Parameters.Advance(scene, step, share, model.Space), 0);
    }

    [Fact]
    public void Allowing_for_tiny_errors_of_the_array_gives_the_exact_likelihood()
    {
        var model = Ordinary(GeometricManifold.Circle(6, 0.5));
        Look[] looks = [See(model, Dwell(model, [Source(40, 10), Source(100, 3)], 1))];
        var scene = Start(model.Manifold, Source(41, 9), Source(98, 4));
        var exact = new Likelihood(model.Manifold, model.Space);
        var tolerant = new Likelihood(model.Manifold, model.Space) { Allowance = new(1e-12, 0) };
        Assert.Equal(exact.Evaluate(looks, scene, 0), tolerant.Evaluate(looks, scene, 0), 1e-3);
        Assert.All(exact.Information.ToArray().Zip(tolerant.Information.ToArray()), pair =>
            Assert.Equal(pair.First, pair.Second, 1e-4 * (1 + Math.Abs(pair.First)))
        );
    }

    [Fact]
    public void The_inverse_information_has_the_reference_digits()
    {
        var model = Ordinary(GeometricManifold.Circle(9, 0.65));
        var likelihood = new Likelihood(model.Manifold, model.Space);
        likelihood.Evaluate(
            [See(model, Dwell(model, [], 1, 100))],
            Start(model.Manifold, Source(40, 0), Source(63, 10 * Math.Log10(0.25))),
            0
        );
        var inverse = likelihood.Information.ToArray();
        Assert.True(Cholesky.TryInvert(inverse, 5));
        Assert.Equal(0.01385545, Math.Sqrt(inverse[0]), 1e-8);
        Assert.Equal(0.04057735, Math.Sqrt(inverse[6]), 1e-8);
    }

    private static Look See(ArrayModel model, Dwell dwell) =>
        new WhitenedNetwork(dwell.Setting.Matrix, model.Noise).See(dwell)!;

    private static Scene Start(IManifold manifold, params PointSource[] sources) =>
        new(
            manifold.Polarizations,
            [.. sources.Select(source => new SourcePrior(source.Direction, new(1, 1)) { Power = source.Power })],
            1
        );
}
