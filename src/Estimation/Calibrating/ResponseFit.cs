using AdaptiveDoa.Arrays;

namespace AdaptiveDoa.Estimation.Calibrating;

/// <summary>
/// Learns an array's response from stops, leaves out those that disagree, and tries the result on stops that it did not
/// use.
/// </summary>
internal sealed class ResponseFit
{
    public const int FewestStops = 6;

    /// <summary>The work grows with the cube of the stops, and a run's with their number.</summary>
    public const int MostStops = 120;

    private const int MostFolds = 24;

    // A stop disagrees when it is this many times as surprising as the typical one, and its miss is large enough to
    // matter.
    private const double Surprising = 16;
    private const double NotableMiss = 0.005;
    private const double MostDroppedShare = 0.25;

    // The others say little of a stop with none within this many radians on one side, so it must miss by much more.
    private const double WidestGap = 1.1;
    private const double GrossMiss = 0.15;

    private readonly IManifold nominal;
    private readonly SearchSpace space;
    private readonly Complex[] gains;
    private readonly LearntManifold sloped;
    private readonly ResponseRegression regression;
    private readonly ResponseRegression.Solution solution;

    private ResponseFit(IManifold drawn, SearchSpace space, StopResponse[] stops)
    {
        this.space = space;
        Order = drawn is GeometricManifold geometry ? Wiring.Find(geometry, stops) : null;
        nominal = Order is null ? drawn : new GeometricManifold(Order.Positions);
        gains = CommonGains.Fit(nominal, stops).Gains;

        // The slopes come from the drawing at first, and then from what that first fit has learnt.
        var first = new ResponseRegression(nominal, gains, stops, new LearntManifold(nominal) { Gains = gains });
        sloped = new LearntManifold(nominal, first.Response(Likeliest(first)));
        regression = new(nominal, gains, stops, sloped);
        solution = Likeliest(regression);
        Trials = HeldOut(stops);
    }

    /// <summary>Null for a measured table.</summary>
    public Wiring? Order { get; }

    /// <summary>Each stop that was kept, under a fit that was made without it.</summary>
    public IReadOnlyList<StopTrial> Trials { get; }

    /// <summary>The stops that disagreed with the others.</summary>
    public IReadOnlyList<StopTrial> Dropped { get; private set; } = [];

    public IEnumerable<int> DeadAntennas => Enumerable.Range(0, gains.Length).Where(n => gains[n] == 0);

    public static ResponseFit Of(IManifold drawn, SearchSpace space, IReadOnlyList<StopResponse> stops)
    {
        // In order of azimuth, a fold leaves out no two neighbours.
        var fit = new ResponseFit(drawn, space, [.. stops.OrderBy(stop => stop.Stop.Noted.AzimuthDeg)]);
        var fewest = Math.Max(FewestStops, (1 - MostDroppedShare) * stops.Count);

        // A wrong stop also spoils its neighbours' trials, so only the worst goes each time.
        while (fit.Trials.Count - 1 >= fewest && fit.Disagreeing() is { } worst)
            fit = new(drawn, space, [.. fit.Trials.Where(trial => trial != worst).Select(trial => trial.Stop)])
            {
                Dropped = [.. fit.Dropped, worst],
            };
        return fit;
    }

    /// <summary>The learnt response, with the error that it is expected to leave.</summary>
    public ArrayResponse Response()
    {
        var response = regression.Response(solution);
        var stops = response.Stops;

        var between = stops
            .Select(stop => Halfway(stop, stops))
            .Average(at => AzimuthVariance(at, regression.ResponseVariance(solution, at)));
        var unknown = Math.Pow(solution.Prior.Coupling, 2) + Math.Pow(solution.Prior.Scatter, 2);
        var expected = Understated(Trials.Where(IsBetweenOthers)) * (between + regression.NotingVariance(solution));
        return response with
        {
            Positions = Order?.Positions,
            DirectionStd = Math.Sqrt(Math.Max(expected, regression.NotingVariance(WithWorstNotes()))),
            UncoveredStd = Math.Sqrt(Understated(Trials) * stops.Average(at => AzimuthVariance(at, unknown))),
        };
    }

    /// <summary>
    /// The fit with the largest error of the noted directions that the stops do not speak against. Few stops of a large
    /// array can bend the response to follow such errors, and then show nothing of them.
    /// </summary>
    private ResponseRegression.Solution WithWorstNotes()
    {
        const double Step = 1.2;
        const double PlausibleCost = 1;
        var worst = solution;
        while (
            worst.Prior.Noting * Step < ResponsePrior.WorstNoting
            && regression.Solve(worst.Prior with { Noting = worst.Prior.Noting * Step }) is { } next
            && next.Cost < solution.Cost + PlausibleCost
        )
            worst = next;
        return worst;
    }

    /// <summary>
    /// A trial bridges twice the real gap, so it only tells how far the fit's own expectation can be trusted.
    /// </summary>
    private static double Understated(IEnumerable<StopTrial> trials) =>
        Math.Max(
            1,
            trials.Select(trial => trial.Error * trial.Error / trial.ExpectedVariance).DefaultIfEmpty().Average()
        );

    private static Direction Halfway(Direction stop, IReadOnlyList<Direction> stops)
    {
        var nearest = stops.Where(other => other.AngleTo(stop) > 0).DefaultIfEmpty(stop).MinBy(stop.AngleTo);
        return new(
            stop.Azimuth + Angle.Wrap(nearest.Azimuth - stop.Azimuth) / 2,
            (stop.Elevation + nearest.Elevation) / 2
        );
    }

    private ResponseRegression.Solution Likeliest(ResponseRegression of) =>
        Solved(
            of,
            ResponsePrior.Likeliest(nominal.RadiusWavelengths, prior =>
                of.Solve(prior)?.Cost ?? double.PositiveInfinity
            )
        );

    private static ResponseRegression.Solution Solved(ResponseRegression of, ResponsePrior prior) =>
        of.Solve(prior)
        ?? throw new DeviceException(
            "Calibration failed: the stops do not determine the array's response. Check the noted directions."
        );

    private StopTrial[] HeldOut(StopResponse[] stops)
    {
        var folds = Math.Min(stops.Length, stops.Length <= 2 * MostFolds ? stops.Length : MostFolds);
        var prior = solution.Prior;
        var trials = new StopTrial[stops.Length];
        for (var fold = 0; fold < folds; fold++)
        {
            var without = new ResponseRegression(nominal, gains, [.. stops.Where((_, k) => k % folds != fold)], sloped);
            var solved = Solved(without, prior);
            var manifold = new LearntManifold(nominal, without.Response(solved));
            for (var k = fold; k < stops.Length; k += folds)
            {
                var noted = stops[k].Stop.Noted;
                var variance = AzimuthVariance(
                    noted,
                    without.ResponseVariance(solved, noted) + prior.Noise * prior.Noise
                );
                trials[k] = StopTrial.Of(stops[k], manifold, space) with
                {
                    ExpectedVariance = variance + prior.Noting * prior.Noting,
                };
            }
        }
        return trials;
    }

    private StopTrial? Disagreeing()
    {
        var worst = Trials
            .Where(trial => trial.Miss > (IsBetweenOthers(trial) ? NotableMiss : GrossMiss))
            .MaxBy(Surprise);
        return worst is not null && Surprise(worst) > Surprising * Trials.Select(Surprise).Middle() ? worst : null;

        static double Surprise(StopTrial trial) => trial.Miss / trial.ExpectedVariance;
    }

    /// <summary>Whether there are stops on both sides, so that its trial need not reach beyond the others.</summary>
    private bool IsBetweenOthers(StopTrial trial)
    {
        double[] offsets =
        [
            .. Trials.Select(other => Angle.Wrap(other.Stop.Stop.Noted.Azimuth - trial.Stop.Stop.Noted.Azimuth)),
        ];
        return offsets.Any(offset => offset is > 0 and < WidestGap)
            && offsets.Any(offset => offset is < 0 and > -WidestGap);
    }

    /// <summary>What independent errors of this power on the antennas do to an azimuth.</summary>
    private double AzimuthVariance(Direction direction, double errorPower)
    {
        var response = new Complex[gains.Length];
        var slope = new Complex[gains.Length];
        sloped.Steer(direction, response, slope, []);
        var sharpness =
            ComplexSpan.Power(slope) - ComplexSpan.Inner(response, slope).Power() / ComplexSpan.Power(response);
        return Math.Min(errorPower / (2 * Math.Max(sharpness, double.Epsilon)), Math.Pow(nominal.Beamwidth(), 2));
    }
}
