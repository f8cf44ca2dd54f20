using AdaptiveDoa.Arrays;

namespace AdaptiveDoa.Estimation.Fitting;

/// <summary>Maximum likelihood over a list of looks, off the grid, by Fisher scoring.</summary>
internal sealed partial class SceneFitter(IManifold manifold, SearchSpace space)
{
    private const int MaxSteps = 40;
    private const double CorrelationThreshold = 16;
    private const double WeakestLink = 0.3;

    // Background makes chance links, so a poor fit asks more of them. An echo that is still missing makes a far poorer.
    private const double MostDoubt = 10;

    // A step that promises less than this, in units of variance, is taken on trust and ends the fit.
    private const double Converged = 0.25;

    // From a steady track, a step misses the peak by about its own promise over the snapshots, so a longer one is
    // trusted.
    private const double TrustedPerSnapshot = 0.03;
    private const double MostTrusted = 16;

    private readonly Likelihood likelihood = new(manifold, space);
    private readonly double beamwidth = manifold.Beamwidth();
    private readonly double longestMove = manifold.Beamwidth() / 3;
    private double[] step = [];

    /// <summary>The looks that the methods below work on.</summary>
    public Look[] Looks { get; private set; } = [];

    /// <summary>The time to which fitted directions refer.</summary>
    public double Seconds { get; private set; }

    /// <summary>ε²: the errors of each antenna's response that the methods below allow for.</summary>
    public double ErrorPower
    {
        get => likelihood.Allowance.ErrorPower;
        set => likelihood.Allowance = likelihood.Allowance with { ErrorPower = value };
    }

    /// <summary>The relative variance of the sources' powers from look to look that they allow for.</summary>
    public double Fading
    {
        get => likelihood.Allowance.Fading;
        set => likelihood.Allowance = likelihood.Allowance with { Fading = value };
    }

    /// <summary>The numbers that the looks hold.</summary>
    public int Measurements => Looks.Sum(look => look.Channels * look.Channels);

    /// <summary>One channel cannot tell coherence from the many other things that change its level.</summary>
    public bool MayLink => Looks[0].Channels > 1;

    public void Use(Look[] looks, double seconds)
    {
        Looks = looks;
        Seconds = seconds;
    }

    /// <summary>Allows for these errors. Disposing of the result puts back the earlier ones, and the looks.</summary>
    public Restorer Allowing(Allowance allowance)
    {
        var restorer = new Restorer(this, Looks, likelihood.Allowance);
        likelihood.Allowance = allowance;
        return restorer;
    }

    /// <summary>The same, but for no less error and fading than any real installation has.</summary>
    public Restorer Doubting(double errorPower) =>
        Allowing(
            new(
                Math.Max(errorPower, Allowance.Least.ErrorPower),
                Looks.Length > 1 ? Math.Max(Fading, Allowance.Least.Fading) : Fading
            )
        );

    /// <summary>Null when the start is not a valid covariance or the looks cannot determine the scene.</summary>
    public Fit? Refine(Scene scene)
    {
        var isSteady =
            scene.Count > 0 && likelihood.Allowance.IsNone && Array.TrueForAll(scene.Priors, prior => prior.IsSteady);
        var trusted = isSteady
            ? Math.Clamp(Looks[0].Snapshots * TrustedPerSnapshot, Converged, MostTrusted)
            : Converged;
        var cost = Evaluate(scene);
        for (var steps = 0; double.IsFinite(cost); steps++)
        {
            var parameters = likelihood.Parameters;
            var link = LikelyLink(scene);
            if (Solve(scene) is not { } covariance)
                return null;
            double[] errorScatter = [.. likelihood.ErrorScatter];
            var distinctness = Distinctness(scene, covariance);
            var promise = Promise();
            var share = LongestShare(scene);
            if (promise < trusted && share == 1)
            {
                var moved = parameters.Advance(scene, step, 1, space);
                if (isSteady && Looks.Length == 1)
                    likelihood.Model(0).Nudge(moved, step);
                return new(moved, cost - promise / 2, covariance, parameters.Count, link)
                {
                    ErrorScatter = errorScatter,
                    Distinctness = distinctness,
                };
            }

            var trial = scene;
            var trialCost = double.PositiveInfinity;
            for (var tries = 0; tries < 8 && steps < MaxSteps && !(trialCost < cost); tries++, share *= 0.35)
            {
                trial = parameters.Advance(scene, step, share, space);
                trialCost = Evaluate(trial);
            }
            if (!(trialCost < cost - Converged / 50))
                return new(scene, cost, covariance, parameters.Count, link)
                {
                    ErrorScatter = errorScatter,
                    Distinctness = distinctness,
                };
            scene = trial;
            cost = trialCost;
        }
        return null;
    }

    /// <summary>
    /// Refines, and frees the correlation of each pair of sources whose signals prove to be coherent.
    /// </summary>
    public Fit? RefineAndLink(Scene scene)
    {
        var fit = Refine(scene);
        while (
            fit?.LikelyLink is var (source, other)
            && Refine(fit.Scene.Linking(source, other)) is { } linked
            && linked.Cost < fit.Cost - CorrelationThreshold / 2 * Math.Min(Examine(linked).Doubt, MostDoubt)
            && linked.Scene.Coherence(source, other) > WeakestLink
        )
        {
            fit = linked;
        }
        return fit;
    }

    /// <summary>
    /// Moves each source whose prior is wider than a lobe to the best of several starts within it.
    /// </summary>
    public Scene BestStart(Scene scene)
    {
        for (var k = 0; k < scene.Count; k++)
        {
            var prior = scene.Priors[k];
            for (var axis = 0; axis < space.Dimensions; axis++)
            {
                var from = scene;
                var reach = (int)(1.5 * Math.Sqrt(prior.Variance[axis]) / longestMove);
                var stride = axis == 0 ? new Arc(longestMove, 0) : new Arc(0, longestMove);
                var starts = Enumerable
                    .Range(-reach, 2 * reach + 1)
                    .Select(i => from.Moving(k, space.Move(from.Directions[k], stride * i)));
                scene =
                    reach == 0
                        ? scene
                        : starts.Select(Refine).MinBy(fit => fit?.Cost ?? double.PositiveInfinity)?.Scene ?? scene;
            }
        }
        return scene;
    }

    /// <summary>
    /// The best fit of all sources but one. What is left of a coherent group may be no covariance, and then starts
    /// again without its links.
    /// </summary>
    public Fit? RefineWithout(Scene scene, int source) =>
        RefineAndLink(scene.Without(source)) ?? RefineAndLink(scene.Without(source).Unlinked());

    /// <summary>Each look's view of the scene, valid until the next call to this fitter.</summary>
    public LookModel Model(int look, Scene scene)
    {
        var model = likelihood.Model(look);
        model.Steer(Looks[look], scene, Seconds);
        return model;
    }

    /// <summary>Null when there is no error to allow for.</summary>
    public BentLook? Bend(Look look, LookModel model, Scene scene) =>
        !likelihood.Allowance.IsNone && scene.Count > 0 ? model.Bend(look, scene, likelihood.Allowance) : null;

    private double Evaluate(Scene scene)
    {
        var cost = likelihood.Evaluate(Looks, scene, Seconds);
        var gradient = likelihood.Gradient;
        var information = likelihood.Information;
        var size = gradient.Length;
        var dimensions = space.Dimensions;
        for (var k = 0; k < scene.Count; k++)
        {
            var prior = scene.Priors[k];
            var towardPrior = space.Step(scene.Directions[k], prior.Mean);
            for (var axis = 0; axis < dimensions; axis++)
            {
                var index = k * dimensions + axis;
                var weight = 1 / prior.Variance[axis];
                cost += weight * towardPrior[axis] * towardPrior[axis] / 2;
                gradient[index] -= weight * towardPrior[axis];
                information[index * (size + 1)] += weight;
            }
            // Offset by the known power itself, so that the prior costs little when the source falls silent.
            if (prior.PowerWeight > 0)
                cost += AddLevelPrior(
                    likelihood.Parameters.FirstPower + k * scene.Polarizations,
                    scene.Polarizations,
                    scene.Power(k) + prior.Power,
                    2 * prior.Power,
                    prior.PowerWeight
                );
        }
        if (scene.NoisePrior.Weight > 0)
            cost += AddLevelPrior(size - 1, 1, scene.Noise, scene.NoisePrior.Level, scene.NoisePrior.Weight);
        return cost;
    }

    // As if `weight` more snapshots had shown the known level. Unlike a Gaussian prior, this yields to a sudden large
    // rise.
    private double AddLevelPrior(int first, int count, double level, double known, double weight)
    {
        var size = likelihood.Parameters.Count;
        for (var i = first; i < first + count; i++)
        {
            likelihood.Gradient[i] += weight * (level - known) / (level * level);
            for (var j = first; j < first + count; j++)
                likelihood.Information[i * size + j] += weight / (level * level);
        }
        return weight * (Math.Log(level / known) + known / level - 1);
    }

    /// <summary>
    /// Sets the scoring step, and returns the inverse information. A power that is pressed against 0 stays there.
    /// </summary>
    private double[]? Solve(Scene scene)
    {
        const double Damping = 1e-10;
        const double Pinned = 1e12;
        var gradient = likelihood.Gradient;
        var size = gradient.Length;
        var covariance = likelihood.Information.ToArray();
        for (var i = 0; i < size; i++)
        {
            var component = i - likelihood.Parameters.FirstPower;
            var pinned =
                component >= 0
                && component < scene.Components
                && scene.Signal[component, component] == 0
                && gradient[i] > 0;
            covariance[i * (size + 1)] =
                covariance[i * (size + 1)] * (1 + (pinned ? Pinned : Damping)) + double.Epsilon;
        }
        if (!Cholesky.TryInvert(covariance, size))
            return null;
        Buffers.Reserve(ref step, size).Clear();
        for (var i = 0; i < size; i++)
        {
            for (var j = 0; j < size; j++)
                step[i] -= covariance[i * size + j] * gradient[j];
        }
        return double.IsFinite(Promise()) ? covariance : null;
    }

    private double Promise()
    {
        var promise = 0.0;
        var i = 0;
        foreach (var slope in likelihood.Gradient)
            promise -= slope * step[i++];
        return promise;
    }

    private double LongestShare(Scene scene)
    {
        var longest = longestMove;
        for (var i = 0; i < scene.Count * space.Dimensions; i++)
            longest = Math.Max(longest, Math.Abs(step[i]));
        return longestMove / longest;
    }

    private (int, int)? LikelyLink(Scene scene)
    {
        (int, int)? best = null;
        var highest = MayLink ? CorrelationThreshold : double.PositiveInfinity;
        for (var i = 0; i < scene.Components; i++)
        {
            for (var j = 0; j < i; j++)
            {
                if (!scene.MayCorrelate(i, j) && likelihood.CorrelationScore(i, j) is var score && score > highest)
                {
                    best = (i / scene.Polarizations, j / scene.Polarizations);
                    highest = score;
                }
            }
        }
        return best;
    }

    public readonly struct Restorer(SceneFitter fitter, Look[] looks, Allowance allowance) : IDisposable
    {
        public void Dispose()
        {
            fitter.Looks = looks;
            fitter.likelihood.Allowance = allowance;
        }
    }
}
