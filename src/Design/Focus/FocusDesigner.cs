using AdaptiveDoa.Arrays;

namespace AdaptiveDoa.Design;

/// <summary>
/// Focuses the network on the sources that the loop tracks. The same arguments always give the same matrix.
/// </summary>
internal static class FocusDesigner
{
    private const double ListeningWeight = 0.03;
    private const int WarmSteps = 40;
    private const int ColdSteps = 150;
    private const int ColdStarts = 3;
    private const double WarmTolerance = 2e-3;
    private const double ColdTolerance = 5e-4;

    /// <summary>
    /// The spare channels listen to the rest of the sky, or with <paramref name="placing"/> tell its directions apart.
    /// </summary>
    public static CombiningMatrix Solve(
        ArrayModel model,
        IReadOnlyList<FocusTarget> targets,
        int snapshots,
        FocusMethod method,
        CombiningMatrix? last,
        (IDesignObjective Objective, double Weight)? placing = null
    )
    {
        ArgumentOutOfRangeException.ThrowIfZero(targets.Count, nameof(targets));
        if (!targets.Any(target => target.Measured))
            targets = [.. targets.Select(target => target with { Measured = true })];
        IDesignObjective objective =
            method == FocusMethod.Crb
                ? new JointBoundObjective(model, targets, snapshots)
                : new FocusedScfObjective(model, targets);
        var listening = ListeningObjective.Create(model);
        var quick = new NetworkCost(
            model,
            listening is null ? objective : new WeightedSum(objective, listening, ListeningWeight)
        );
        var cost = placing is var (spare, weight) ? new(model, new WeightedSum(objective, spare, weight)) : quick;
        var random = new Random(1);
        var fresh = Start(model, targets, random);
        if (last is not null && cost.Evaluate(last.Weights, null) < cost.Evaluate(fresh.Weights, null))
            return NetworkOptimizer.Improve(cost, last, WarmSteps, WarmTolerance, default);

        // Placing takes far longer to evaluate, so only the best of the starts is improved in it.
        var best = Enumerable
            .Range(0, ColdStarts)
            .Select(i => i == 0 ? fresh : Start(model, targets, random))
            .Select(start => NetworkOptimizer.Improve(quick, start, ColdSteps, ColdTolerance, default))
            .MinBy(quick.Evaluate)!;
        return placing is null ? best : NetworkOptimizer.Improve(cost, best, WarmSteps, WarmTolerance, default);
    }

    /// <summary>
    /// Rows that mix a(θ) and d(θ) of the targets, since a network whose rows span those loses nothing of their
    /// directions.
    /// </summary>
    public static CombiningMatrix Start(ArrayModel model, IReadOnlyList<FocusTarget> targets, Random random)
    {
        var hardware = model.Hardware;
        List<Complex[]> basis = [];
        foreach (
            var vector in targets
                .SelectMany(target => target.EachPolarization())
                .SelectMany(target => target.Steer(model.Space, default).Take(target.Measured ? 3 : 1))
        )
            Subspace.AddOrthonormal(basis, vector);
        return StartingPoints.Mixing(hardware, basis, random);
    }
}
