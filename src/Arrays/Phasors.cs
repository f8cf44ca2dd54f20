using System.Runtime.CompilerServices;

namespace AdaptiveDoa.Arrays;

/// <summary>
/// exp(j2πt) for a vector of turns t. Rounding reduces a phase in turns exactly, which makes this much faster than the
/// library's sine and cosine of radians.
/// </summary>
internal static class Phasors
{
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static (Vector<double> Cos, Vector<double> Sin) OfTurns(Vector<double> turns)
    {
        // Taylor's series are good to 1e-15 at a quarter of the angle, which is then doubled twice.
        var x = (turns - Vector.Round(turns)) * (Math.Tau / 4);
        var square = x * x;
        var fourth = square * square;
        var sin = Terms(square, 6_227_020_800, 1_307_674_368_000);
        sin = Vector.MultiplyAddEstimate(sin, fourth, Terms(square, 362_880, 39_916_800));
        sin = Vector.MultiplyAddEstimate(sin, fourth, Terms(square, 120, 5040));
        sin = Vector.MultiplyAddEstimate(sin, fourth, Terms(square, 1, 6)) * x;
        var cos = Terms(square, 479_001_600, 87_178_291_200);
        cos = Vector.MultiplyAddEstimate(cos, fourth, Terms(square, 40_320, 3_628_800));
        cos = Vector.MultiplyAddEstimate(cos, fourth, Terms(square, 24, 720));
        cos = Vector.MultiplyAddEstimate(cos, fourth, Terms(square, 1, 2));
        (cos, sin) = (cos * cos - sin * sin, (cos + cos) * sin);
        return (cos * cos - sin * sin, (cos + cos) * sin);
    }

    /// <summary>Two neighbouring terms of a series, given their factorials.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector<double> Terms(Vector<double> square, double factorial, double next) =>
        Vector.MultiplyAddEstimate(square, new(-1 / next), new(1 / factorial));
}
