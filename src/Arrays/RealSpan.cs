using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace AdaptiveDoa.Arrays;

/// <summary>Vector operations on real spans, and on complex ones read as pairs of reals.</summary>
internal static class RealSpan
{
    public static Span<double> Reals(this Span<Complex> values) => MemoryMarshal.Cast<Complex, double>(values);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static double Dot(ReadOnlySpan<double> x, ReadOnlySpan<double> y)
    {
        var left = MemoryMarshal.Cast<double, Vector<double>>(x);
        var right = MemoryMarshal.Cast<double, Vector<double>>(y)[..left.Length];
        var lanes = Vector<double>.Zero;
        for (var i = 0; i < left.Length; i++)
            lanes = Vector.MultiplyAddEstimate(left[i], right[i], lanes);
        var sum = Vector.Sum(lanes);
        for (var i = left.Length * Vector<double>.Count; i < x.Length; i++)
            sum += x[i] * y[i];
        return sum;
    }

    /// <summary>y += factor · x.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void AddScaled(Span<double> y, double factor, ReadOnlySpan<double> x)
    {
        var from = MemoryMarshal.Cast<double, Vector<double>>(x);
        var to = MemoryMarshal.Cast<double, Vector<double>>(y)[..from.Length];
        for (var i = 0; i < from.Length; i++)
            to[i] = Vector.MultiplyAddEstimate(from[i], new(factor), to[i]);
        for (var i = from.Length * Vector<double>.Count; i < x.Length; i++)
            y[i] += factor * x[i];
    }
}
