using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace AdaptiveDoa.Arrays;

/// <summary>
/// Products of matrices that are stored by rows, without allocation. A fit is mostly products of a few rows, so up to
/// six entries of a row stay in registers until they are complete.
/// </summary>
internal static class ComplexProduct
{
    private const int EntriesAtOnce = 6;

    // Beyond this, walking down the right factor's columns would miss the cache.
    private const int MostEntries = 4096;

    /// <summary>product = left · right, where left is rows × inner and right is inner × columns.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Of(
        ReadOnlySpan<Complex> left,
        ReadOnlySpan<Complex> right,
        Span<Complex> product,
        (int Rows, int Inner, int Columns) size
    ) => Run(left[..(size.Rows * size.Inner)], size.Inner, 1, 1, right, product, size);

    /// <summary>
    /// The first rows of leftᴴ · right, where left is inner × <paramref name="leftColumns"/> and right is inner ×
    /// columns.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void OfAdjoint(
        ReadOnlySpan<Complex> left,
        int leftColumns,
        ReadOnlySpan<Complex> right,
        Span<Complex> product,
        (int Rows, int Inner, int Columns) size
    )
    {
        ArgumentOutOfRangeException.ThrowIfGreaterThan(size.Rows, leftColumns);
        Run(left[..(size.Inner * leftColumns)], 1, leftColumns, -1, right, product, size);
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private static void Run(
        ReadOnlySpan<Complex> left,
        nint rowStep,
        nint innerStep,
        double imaginarySign,
        ReadOnlySpan<Complex> right,
        Span<Complex> product,
        (int Rows, int Inner, int Columns) size
    )
    {
        var (rows, inner, columns) = size;
        right = right[..(inner * columns)];
        product = product[..(rows * columns)];
        if (!Vector256.IsHardwareAccelerated || columns < 2 || right.Length > MostEntries)
        {
            ByRows(left, (int)rowStep, (int)innerStep, imaginarySign, right, product, size);
            return;
        }

        var signs = Vector256.Create(-1.0, 1, -1, 1) * imaginarySign;
        for (var first = 0; first < columns; first += EntriesAtOnce)
        {
            // The last pairs of a row overlap the ones before them.
            var at0 = (nuint)(2 * Math.Min(first, columns - 2));
            var at1 = (nuint)(2 * Math.Min(first + 2, columns - 2));
            var at2 = (nuint)(2 * Math.Min(first + 4, columns - 2));
            ref var leftRow = ref MemoryMarshal.GetReference(left);
            ref var target = ref Unsafe.As<Complex, double>(ref MemoryMarshal.GetReference(product));
            for (var row = rows; row > 0; row--)
            {
                ref var factor = ref leftRow;
                ref var source = ref Unsafe.As<Complex, double>(ref MemoryMarshal.GetReference(right));
                Sum sum0 = default;
                Sum sum1 = default;
                Sum sum2 = default;
                for (var k = inner; k > 0; k--)
                {
                    var real = Vector256.Create(factor.Real);
                    var imaginary = Vector256.Create(factor.Imaginary);
                    sum0.Add(real, imaginary, Vector256.LoadUnsafe(ref source, at0));
                    sum1.Add(real, imaginary, Vector256.LoadUnsafe(ref source, at1));
                    sum2.Add(real, imaginary, Vector256.LoadUnsafe(ref source, at2));
                    factor = ref Unsafe.Add(ref factor, innerStep);
                    source = ref Unsafe.Add(ref source, 2 * (nint)columns);
                }
                sum2.Total(signs).StoreUnsafe(ref target, at2);
                sum1.Total(signs).StoreUnsafe(ref target, at1);
                sum0.Total(signs).StoreUnsafe(ref target, at0);
                leftRow = ref Unsafe.Add(ref leftRow, rowStep);
                target = ref Unsafe.Add(ref target, 2 * (nint)columns);
            }
        }
    }

    private static void ByRows(
        ReadOnlySpan<Complex> left,
        int rowStep,
        int innerStep,
        double imaginarySign,
        ReadOnlySpan<Complex> right,
        Span<Complex> product,
        (int Rows, int Inner, int Columns) size
    )
    {
        var (rows, inner, columns) = size;
        product.Clear();
        for (var row = 0; row < rows; row++)
        {
            for (var k = 0; k < inner; k++)
            {
                var factor = left[row * rowStep + k * innerStep];
                ComplexSpan.AddScaled(
                    product.Slice(row * columns, columns),
                    new(factor.Real, imaginarySign * factor.Imaginary),
                    right.Slice(k * columns, columns)
                );
            }
        }
    }

    /// <summary>
    /// Two entries. The factors' real and imaginary parts are summed apart, and meet only at the end.
    /// </summary>
    private struct Sum
    {
        private Vector256<double> ofReal;
        private Vector256<double> ofImaginary;

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public void Add(Vector256<double> real, Vector256<double> imaginary, Vector256<double> pair)
        {
            ofReal = Vector256.MultiplyAddEstimate(real, pair, ofReal);
            ofImaginary = Vector256.MultiplyAddEstimate(imaginary, pair, ofImaginary);
        }

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public readonly Vector256<double> Total(Vector256<double> signs) =>
            Vector256.MultiplyAddEstimate(Vector256.Shuffle(ofImaginary, Vector256.Create(1, 0, 3, 2)), signs, ofReal);
    }
}
