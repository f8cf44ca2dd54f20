namespace AdaptiveDoa.Estimation.Fitting;

internal static class ChiSquared
{
    private const double Deviations = 4.3;

    // Every dwell asks for some of these.
    private static readonly double[] Few = [.. Enumerable.Range(0, 256).Select(Approximate)];

    /// <summary>The value that chance passes once in 100,000 times.</summary>
    public static double Limit(int freedom) => (uint)freedom < Few.Length ? Few[freedom] : Approximate(freedom);

    /// <summary>Wilson and Hilferty's cube of a normal variable.</summary>
    private static double Approximate(int freedom)
    {
        var root = 1 - 2.0 / (9 * freedom) + Deviations * Math.Sqrt(2.0 / (9 * freedom));
        return freedom * root * root * root;
    }
}
