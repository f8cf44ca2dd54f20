using System.Runtime.CompilerServices;

namespace AdaptiveDoa.Acquisition.Kernels;

/// <summary>
/// Puts time along the vector lanes, with I and Q apart, so that no later kernel needs a shuffle. The one routine de-interleaves
/// channels for the covariance and splits a stream into the phases of a filter bank.
/// </summary>
internal static unsafe class TransposeKernel<TSimd, T>
    where TSimd : struct, ISimd<T>
    where T : struct
{
    // The rows of a strip stay in the first-level cache while each group of columns passes over them.
    private const int StripRows = 64;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Transpose(float* source, int rows, int columns, float* target, nint stride)
    {
        var whole = rows - rows % TSimd.Width;
        if (columns == 2)
            TwoColumns(source, whole, target, target + stride);
        else
        {
            for (var first = 0; first < whole; first += StripRows)
            {
                for (var next = 0; next < columns; next += 4)
                {
                    // With an odd number of channels the last group overlaps the one before.
                    var column = Math.Min(next, columns - 4);
                    FourColumns(source + (nint)first * columns + column, Math.Min(StripRows, whole - first), columns, target + column * stride + first, stride);
                }
            }
        }
        for (nint row = whole; row < rows; row++)
        {
            for (var column = 0; column < columns; column++)
                target[column * stride + row] = source[row * columns + column];
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void TwoColumns(float* source, nint rows, float* real, float* imaginary)
    {
        for (nint row = 0; row < rows; row += TSimd.Width, source += 2 * TSimd.Width)
        {
            T a = TSimd.LoadQuads(source, 8), b = TSimd.LoadQuads(source + 4, 8);
            T even = TSimd.ZipLow(a, b), odd = TSimd.ZipHigh(a, b);
            TSimd.Store(TSimd.ZipLow(even, odd), real + row);
            TSimd.Store(TSimd.ZipHigh(even, odd), imaginary + row);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void FourColumns(float* source, nint rows, nint columns, float* target, nint stride)
    {
        var step = 4 * columns;
        for (var end = target + rows; target < end; target += TSimd.Width, source += TSimd.Width * columns)
        {
            T a = TSimd.LoadQuads(source, step), c = TSimd.LoadQuads(source + 2 * columns, step);
            T b = TSimd.LoadQuads(source + columns, step), d = TSimd.LoadQuads(source + 3 * columns, step);
            T evenLow = TSimd.ZipLow(a, c), evenHigh = TSimd.ZipHigh(a, c), oddLow = TSimd.ZipLow(b, d), oddHigh = TSimd.ZipHigh(b, d);
            TSimd.Store(TSimd.ZipLow(evenLow, oddLow), target);
            TSimd.Store(TSimd.ZipHigh(evenLow, oddLow), target + stride);
            TSimd.Store(TSimd.ZipLow(evenHigh, oddHigh), target + 2 * stride);
            TSimd.Store(TSimd.ZipHigh(evenHigh, oddHigh), target + 3 * stride);
        }
    }
}
