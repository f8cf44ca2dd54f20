using System.Runtime.CompilerServices;

namespace AdaptiveDoa.Arrays;

/// <summary>
/// Eigenvectors of a Hermitian matrix of a few rows, by Jacobi's rotations. The likelihood needs them at every step of
/// a fit, where MathNet's overhead would cost several times the rest of the step.
/// </summary>
internal static class JacobiEigen
{
    private const int MostSweeps = 12;
    private const double Negligible = 1e-26;

    /// <summary>The eigenvalues, largest first, and the unit eigenvectors, one in each row.</summary>
    public static (double[] Values, ComplexMatrix Vectors) Solve(ComplexMatrix hermitian)
    {
        var size = hermitian.Rows;
        var matrix = hermitian.Clone();
        var vectors = ComplexMatrix.Identity(size);
        var tolerance = Negligible * matrix.SquaredNorm;
        var rotated = true;
        for (var sweep = 0; sweep < MostSweeps && rotated; sweep++)
        {
            rotated = false;
            for (var p = 0; p < size; p++)
            {
                for (var q = p + 1; q < size; q++)
                {
                    if (!(matrix[p, q].Power() > tolerance))
                        continue;
                    Annul(matrix, vectors, p, q);
                    rotated = true;
                }
            }
        }

        var order = new int[size];
        var values = new double[size];
        for (var i = 0; i < size; i++)
        {
            order[i] = i;
            values[i] = -matrix[i, i].Real;
        }
        Array.Sort(values, order);
        var sorted = new ComplexMatrix(size, size);
        for (var i = 0; i < size; i++)
        {
            values[i] = -values[i];
            vectors.Row(order[i]).CopyTo(sorted.Row(i));
        }
        return (values, sorted);
    }

    private static void Annul(ComplexMatrix matrix, ComplexMatrix vectors, int p, int q)
    {
        var magnitude = Math.Sqrt(matrix[p, q].Power());
        var cotangent = (matrix[q, q].Real - matrix[p, p].Real) / (2 * magnitude);
        var tangent = Math.CopySign(1, cotangent) / (Math.Abs(cotangent) + Math.Sqrt(1 + cotangent * cotangent));
        var cos = 1 / Math.Sqrt(1 + tangent * tangent);
        var sin = matrix[p, q] * (tangent * cos / magnitude);
        var shift = tangent * magnitude;
        var (lower, higher) = (matrix[p, p].Real - shift, matrix[q, q].Real + shift);
        for (var k = 0; k < matrix.Rows; k++)
        {
            Turn(ref vectors[p, k], ref vectors[q, k], cos, sin);
            if (k == p || k == q)
                continue;
            Turn(ref matrix[k, p], ref matrix[k, q], cos, sin);
            matrix[p, k] = matrix[k, p].Conjugate();
            matrix[q, k] = matrix[k, q].Conjugate();
        }
        matrix[p, p] = lower;
        matrix[q, q] = higher;
        matrix[p, q] = matrix[q, p] = 0;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Turn(ref Complex first, ref Complex second, double cos, Complex sin)
    {
        var (fromSecond, fromFirst) = (sin.Conjugate().Times(second), sin.Times(first));
        first = new(cos * first.Real - fromSecond.Real, cos * first.Imaginary - fromSecond.Imaginary);
        second = new(cos * second.Real + fromFirst.Real, cos * second.Imaginary + fromFirst.Imaginary);
    }
}
