using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace AdaptiveDoa.Arrays;

/// <summary>Vector operations on short complex spans, without allocation.</summary>
internal static class ComplexSpan
{
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static double Power(this Complex value) => value.Real * value.Real + value.Imaginary * value.Imaginary;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Complex Conjugate(this Complex value) => new(value.Real, -value.Imaginary);

    /// <summary>The product. The library's operator is a call in all but the smallest loops.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Complex Times(this Complex x, Complex y) =>
        new(x.Real * y.Real - x.Imaginary * y.Imaginary, x.Imaginary * y.Real + x.Real * y.Imaginary);

    /// <summary>‖x‖².</summary>
    public static double Power(ReadOnlySpan<Complex> x) => RealInner(x, x);

    /// <summary>The real part of xᴴy.</summary>
    public static double RealInner(ReadOnlySpan<Complex> x, ReadOnlySpan<Complex> y) =>
        RealSpan.Dot(MemoryMarshal.Cast<Complex, double>(x), MemoryMarshal.Cast<Complex, double>(y));

    /// <summary>xᴴy.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Complex Inner(ReadOnlySpan<Complex> x, ReadOnlySpan<Complex> y)
    {
        var (straight, crossed) = Products(x, y);
        return new(straight[0] + straight[1], crossed[0] - crossed[1]);
    }

    /// <summary>xᵀy.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Complex Dot(ReadOnlySpan<Complex> x, ReadOnlySpan<Complex> y)
    {
        var (straight, crossed) = Products(x, y);
        return new(straight[0] - straight[1], crossed[0] + crossed[1]);
    }

    /// <summary>y += factor · x.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void AddScaled(Span<Complex> y, Complex factor, ReadOnlySpan<Complex> x) =>
        AddScaled(
            Lanes(y),
            Vector128.Create(factor.Real, factor.Imaginary),
            MemoryMarshal.Cast<Complex, Vector128<double>>(x)
        );

    /// <summary>The same numbers, each in one register. Written so, they can be read again at once.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Span<Vector128<double>> Lanes(Span<Complex> x) => MemoryMarshal.Cast<Complex, Vector128<double>>(x);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void AddScaled(
        Span<Vector128<double>> to,
        Vector128<double> factor,
        ReadOnlySpan<Vector128<double>> from
    )
    {
        to = to[..from.Length];
        var real = Vector128.Shuffle(factor, Vector128<long>.Zero);
        var imaginary = Vector128.Shuffle(factor, Vector128<long>.One) * Vector128.Create(-1.0, 1);
        for (var i = 0; i < from.Length; i++)
            to[i] = Vector128.MultiplyAddEstimate(
                Swap(from[i]),
                imaginary,
                Vector128.MultiplyAddEstimate(from[i], real, to[i])
            );
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Scale(Span<Complex> x, double factor)
    {
        foreach (ref var value in Lanes(x))
            value *= factor;
    }

    /// <summary>Adds to the diagonal of a square matrix that is stored by rows.</summary>
    public static void AddToDiagonal(Span<Complex> matrix, int size, double added)
    {
        var entries = Lanes(matrix);
        for (var i = 0; i < entries.Length; i += size + 1)
            entries[i] += Vector128.CreateScalar(added);
    }

    /// <summary>Writes the transpose of a matrix that is stored by rows.</summary>
    public static void Transpose(ReadOnlySpan<Complex> matrix, int rows, int columns, Span<Complex> transposed)
    {
        for (var row = 0; row < rows; row++)
        {
            var at = row;
            foreach (var value in matrix.Slice(row * columns, columns))
            {
                transposed[at] = value;
                at += rows;
            }
        }
    }

    public static void Conjugate(ReadOnlySpan<Complex> x, Span<Complex> conjugate)
    {
        var from = MemoryMarshal.Cast<Complex, Vector128<double>>(x);
        var to = Lanes(conjugate)[..from.Length];
        for (var i = 0; i < from.Length; i++)
            to[i] = from[i] * Vector128.Create(1.0, -1);
    }

    // One complex number fills a 128-bit lane, so the four real products take two multiply-adds on every processor.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static (Vector128<double> Straight, Vector128<double> Crossed) Products(
        ReadOnlySpan<Complex> x,
        ReadOnlySpan<Complex> y
    )
    {
        var left = MemoryMarshal.Cast<Complex, Vector128<double>>(x);
        var right = MemoryMarshal.Cast<Complex, Vector128<double>>(y)[..left.Length];
        Vector128<double> straight = default;
        Vector128<double> crossed = default;
        for (var i = 0; i < left.Length; i++)
        {
            straight = Vector128.MultiplyAddEstimate(left[i], right[i], straight);
            crossed = Vector128.MultiplyAddEstimate(left[i], Swap(right[i]), crossed);
        }
        return (straight, crossed);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector128<double> Swap(Vector128<double> value) => Vector128.Shuffle(value, Vector128.Create(1, 0));
}
