namespace AdaptiveDoa.Estimation.Calibrating;

/// <summary>
/// How large the array's errors are expected to be, as standard deviations relative to an antenna's response.
/// </summary>
/// <param name="Coupling">Of all that one antenna takes from the others.</param>
/// <param name="Scatter">Of what metal nearby adds.</param>
/// <param name="ReachWavelengths">How far away that metal may lie.</param>
/// <param name="Noise">Of what differs from stop to stop.</param>
/// <param name="Noting">Of a noted azimuth, in radians.</param>
internal sealed record ResponsePrior(
    double Coupling,
    double Scatter,
    double ReachWavelengths,
    double Noise,
    double Noting
)
{
    private const double Smallest = 1e-3;
    private const double Largest = 2;
    private const double FarthestBeyondArray = 4;
    private const int MostPasses = 4;

    // Even a turntable's directions are no better than the first, in radians. The fit is linear up to the second.
    private const double BestNoting = 3e-4;
    public const double WorstNoting = 0.1;

    /// <summary>The prior under which the stops are likeliest.</summary>
    /// <param name="radiusWavelengths">The array's.</param>
    /// <param name="cost">The negative logarithm of that likelihood.</param>
    public static ResponsePrior Likeliest(double radiusWavelengths, Func<ResponsePrior, double> cost)
    {
        double[] beyond = [0.3, 0.8, 1.5, 2.5];
        var (best, lowest) = beyond
            .Select(far => new ResponsePrior(0.15, 0.1, radiusWavelengths + far, 0.01, 0.005))
            .Select(prior => (prior, cost(prior)))
            .MinBy(tried => tried.Item2);
        foreach (var factor in new[] { 3, 1.7, 1.3 })
        {
            for (var (pass, before) = (0, double.PositiveInfinity); pass < MostPasses && lowest < before; pass++)
            {
                before = lowest;
                for (var which = 0; which < 5; which++)
                {
                    if (!Takes(best.Scaled(which, factor, radiusWavelengths)))
                        Takes(best.Scaled(which, 1 / factor, radiusWavelengths));
                }
            }
        }
        return best;

        bool Takes(ResponsePrior other)
        {
            var tried = other == best ? lowest : cost(other);
            if (!(tried < lowest))
                return false;
            best = other;
            lowest = tried;
            return true;
        }
    }

    private static double Bounded(double deviation) => Math.Clamp(deviation, Smallest, Largest);

    private ResponsePrior Scaled(int which, double factor, double radius) =>
        which switch
        {
            0 => this with { Coupling = Bounded(Coupling * factor) },
            1 => this with { Scatter = Bounded(Scatter * factor) },
            2 => this with
            {
                ReachWavelengths = Math.Clamp(
                    ReachWavelengths * Math.Pow(factor, 0.25),
                    radius,
                    radius + FarthestBeyondArray
                ),
            },
            3 => this with { Noise = Bounded(Noise * factor) },
            _ => this with { Noting = Math.Clamp(Noting * factor, BestNoting, WorstNoting) },
        };
}
