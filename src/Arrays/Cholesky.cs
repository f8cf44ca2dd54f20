using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace AdaptiveDoa.Arrays;

/// <summary>Factors and inverses of small positive definite matrices, stored by rows, without allocation.</summary>
internal static class Cholesky
{
    /// <summary>
    /// Replaces a Hermitian matrix, of which only the lower triangle is read, by L with LLᴴ equal to it. False unless
    /// it is positive definite.
    /// </summary>
    public static bool TryFactor(Span<Complex> matrix, int size)
    {
        for (var i = 0; i < size; i++)
        {
            var row = matrix.Slice(i * size, size);
            for (var j = 0; j < i; j++)
                row[j] = (row[j] - ComplexSpan.Inner(matrix.Slice(j * size, j), row)) * (1 / matrix[j * size + j].Real);
            var pivot = row[i].Real - ComplexSpan.Power(row[..i]);
            if (!(pivot > 0) || double.IsInfinity(pivot))
                return false;
            row[i] = Math.Sqrt(pivot);
            row[(i + 1)..].Clear();
        }
        return true;
    }

    /// <summary>
    /// Whether a Hermitian matrix plus so much on its diagonal is positive definite. It is overwritten.
    /// </summary>
    public static bool IsPositive(Span<Complex> matrix, int size, double added)
    {
        for (var k = 0; k < size; k++)
        {
            var pivotRow = matrix.Slice(k * size, size);
            var pivot = pivotRow[k].Real + added;
            if (!(pivot > 0))
                return false;
            var scale = -1 / pivot;
            for (var i = k + 1; i < pivotRow.Length; i++)
            {
                var factor = new Complex(scale * pivotRow[i].Real, -scale * pivotRow[i].Imaginary);
                ComplexSpan.AddScaled(matrix[(i * size + i)..], factor, pivotRow[i..]);
            }
        }
        return true;
    }

    /// <summary>
    /// Replaces the rows of <paramref name="right"/>, which has <paramref name="size"/> of them, by L⁻¹ times them.
    /// </summary>
    public static void SolveLower(ReadOnlySpan<Complex> lower, int size, Span<Complex> right)
    {
        var width = right.Length / size;
        for (var i = 0; i < size; i++)
        {
            var row = right.Slice(i * width, width);
            for (var k = 0; k < i; k++)
                ComplexSpan.AddScaled(row, -lower[i * size + k], right.Slice(k * width, width));
            ComplexSpan.Scale(row, 1 / lower[i * size + i].Real);
        }
    }

    /// <summary>
    /// L⁻¹, which turns a vector with this covariance into a white one; null unless the matrix is positive definite.
    /// </summary>
    public static ComplexMatrix? InverseFactor(ComplexMatrix hermitian)
    {
        var factor = hermitian.Clone();
        return TryInvertFactor(factor.Span, factor.Rows, out _) ? factor : null;
    }

    /// <summary>
    /// Replaces a Hermitian matrix by L⁻¹. Elimination clears one column after another, and the inverse grows in their
    /// place. False unless it is positive definite.
    /// </summary>
    public static bool TryInvertFactor(Span<Complex> matrix, int size, out double logDeterminant)
    {
        var entries = ComplexSpan.Lanes(matrix[..(size * size)]);
        Determinant determinant = new();
        logDeterminant = 0;
        for (var k = 0; k < size; k++)
        {
            var pivotRow = entries.Slice(k * size, size);
            var pivot = pivotRow[k].ToScalar();
            if (!determinant.Take(pivot))
                return false;
            var reciprocal = 1 / pivot;
            for (var start = (k + 1) * size; start < entries.Length; start += size)
            {
                var row = entries.Slice(start, pivotRow.Length);
                var factor = row[k] * -reciprocal;
                ComplexSpan.AddScaled(row, factor, pivotRow);
                row[k] = factor;
            }
            var scale = Vector128.Create(Math.Sqrt(reciprocal));
            for (var j = 0; j < pivotRow.Length; j++)
                pivotRow[j] = j < k ? pivotRow[j] * scale : default;
            pivotRow[k] = Vector128.CreateScalar(scale.ToScalar());
        }
        logDeterminant = determinant.Logarithm;
        return true;
    }

    /// <summary>The inverse; null unless the matrix is positive definite.</summary>
    public static ComplexMatrix? Inverse(ComplexMatrix hermitian) =>
        InverseFactor(hermitian) is { } factor ? factor.Adjoint() * factor : null;

    /// <summary>
    /// Inverts a Hermitian matrix in place, by sweeping each pivot. False unless it is positive definite.
    /// </summary>
    public static bool TryInvert(Span<Complex> matrix, int size, out double logDeterminant)
    {
        logDeterminant = 0;
        Determinant determinant = new();
        for (var k = 0; k < size; k++)
        {
            var pivotRow = matrix.Slice(k * size, size);
            var pivot = pivotRow[k].Real;
            if (!determinant.Take(pivot))
                return false;
            pivotRow[k] = 1;
            ComplexSpan.Scale(pivotRow, 1 / pivot);
            for (var i = 0; i < size; i++)
            {
                if (i == k)
                    continue;
                var row = matrix.Slice(i * size, size);
                var factor = -row[k];
                row[k] = 0;
                ComplexSpan.AddScaled(row, factor, pivotRow);
            }
        }
        logDeterminant = determinant.Logarithm;
        return true;
    }

    /// <summary>
    /// Inverts a real symmetric matrix in place, by sweeping each pivot. False unless it is positive definite.
    /// </summary>
    public static bool TryInvert(Span<double> matrix, int size)
    {
        for (var k = 0; k < size; k++)
        {
            var pivotRow = matrix.Slice(k * size, size);
            if (!(pivotRow[k] > 0) || double.IsInfinity(pivotRow[k]))
                return false;
            var reciprocal = 1 / pivotRow[k];
            pivotRow[k] = 1;
            foreach (ref var value in pivotRow)
                value *= reciprocal;
            for (var i = 0; i < size; i++)
            {
                if (i == k)
                    continue;
                var row = matrix.Slice(i * size, size);
                var factor = row[k];
                RealSpan.AddScaled(row, -factor, pivotRow);
                row[k] = -factor * reciprocal;
            }
        }
        return true;
    }

    /// <summary>The product of the pivots, with a logarithm only where it would leave the range of a double.</summary>
    private struct Determinant()
    {
        private double product = 1;
        private double earlier;

        public readonly double Logarithm => earlier + Math.Log(product);

        /// <summary>False unless the pivot is positive and finite.</summary>
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public bool Take(double pivot)
        {
            product *= pivot;
            if (product is > 1e150 or < 1e-150)
            {
                earlier = Logarithm;
                product = 1;
            }
            return pivot is > 0 and < double.PositiveInfinity;
        }
    }
}
