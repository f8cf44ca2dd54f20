using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace AdaptiveDoa.Acquisition.Kernels;

/// <summary>The loops of the band filters. Each works on whole vectors, so rows need room up to the next cache line.</summary>
internal static unsafe class FilterKernel<TSimd, T>
    where TSimd : struct, ISimd<T>
    where T : struct
{
    /// <summary>Correlates a row with ten real taps, the even and the odd ones apart, and stores their sum and their difference.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Fold(float* row, float* taps, nint length, float* sum, float* difference)
    {
        T t0 = TSimd.Broadcast(taps), t1 = TSimd.Broadcast(taps + 1), t2 = TSimd.Broadcast(taps + 2), t3 = TSimd.Broadcast(taps + 3), t4 = TSimd.Broadcast(taps + 4);
        T t5 = TSimd.Broadcast(taps + 5), t6 = TSimd.Broadcast(taps + 6), t7 = TSimd.Broadcast(taps + 7), t8 = TSimd.Broadcast(taps + 8), t9 = TSimd.Broadcast(taps + 9);
        for (nint i = 0; i < length; i += TSimd.Width, row += TSimd.Width)
        {
            T even = TSimd.AddProduct(default, t0, TSimd.Load(row)), odd = TSimd.AddProduct(default, t1, TSimd.Load(row + 1));
            even = TSimd.AddProduct(even, t2, TSimd.Load(row + 2));
            odd = TSimd.AddProduct(odd, t3, TSimd.Load(row + 3));
            even = TSimd.AddProduct(even, t4, TSimd.Load(row + 4));
            odd = TSimd.AddProduct(odd, t5, TSimd.Load(row + 5));
            even = TSimd.AddProduct(even, t6, TSimd.Load(row + 6));
            odd = TSimd.AddProduct(odd, t7, TSimd.Load(row + 7));
            even = TSimd.AddProduct(even, t8, TSimd.Load(row + 8));
            odd = TSimd.AddProduct(odd, t9, TSimd.Load(row + 9));
            if (sum != null)
                TSimd.Store(TSimd.Add(even, odd), sum + i);
            if (difference != null)
                TSimd.Store(TSimd.Subtract(even, odd), difference + i);
        }
    }

    /// <summary>low, high ← low + w·high, low − w·high, for pairs of an I row and a Q row. Only the wanted halves are stored.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Butterflies(float* low, float* high, int pairs, nint stride, nint length, float* twiddle, bool wantLow, bool wantHigh)
    {
        T cos = TSimd.Broadcast(twiddle), sin = TSimd.Broadcast(twiddle + 1);
        for (; pairs > 0; pairs--, low += 2 * stride, high += 2 * stride)
        {
            float* lowQ = low + stride, highQ = high + stride;
            for (nint i = 0; i < length; i += TSimd.Width)
            {
                T aI = TSimd.Load(low + i), aQ = TSimd.Load(lowQ + i), bI = TSimd.Load(high + i), bQ = TSimd.Load(highQ + i);
                if (wantLow)
                {
                    TSimd.Store(TSimd.SubtractProduct(TSimd.AddProduct(aI, cos, bI), sin, bQ), low + i);
                    TSimd.Store(TSimd.AddProduct(TSimd.AddProduct(aQ, cos, bQ), sin, bI), lowQ + i);
                }
                if (wantHigh)
                {
                    TSimd.Store(TSimd.AddProduct(TSimd.SubtractProduct(aI, cos, bI), sin, bQ), high + i);
                    TSimd.Store(TSimd.SubtractProduct(TSimd.SubtractProduct(aQ, cos, bQ), sin, bI), highQ + i);
                }
            }
        }
    }

    /// <summary>One output of a complex filter for each channel. The taps are all the real parts, then all the imaginary ones.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Filter(float* rows, nint stride, int channels, float* taps, nint length, float* target, nint targetStride)
    {
        var tapsQ = taps + length;
        for (; channels > 0; channels--, rows += 2 * stride, target += 2 * targetStride)
        {
            T ii = default, qq = default, iq = default, qi = default;
            var rowQ = rows + stride;
            for (nint k = 0; k < length; k += TSimd.Width)
            {
                T i = TSimd.Load(rows + k), q = TSimd.Load(rowQ + k), tapI = TSimd.Load(taps + k), tapQ = TSimd.Load(tapsQ + k);
                ii = TSimd.AddProduct(ii, i, tapI);
                qq = TSimd.AddProduct(qq, q, tapQ);
                iq = TSimd.AddProduct(iq, i, tapQ);
                qi = TSimd.AddProduct(qi, q, tapI);
            }
            T real = TSimd.Subtract(ii, qq), imaginary = TSimd.Add(iq, qi);
            var totals = CovarianceKernel<TSimd, T>.Totals(real, imaginary, real, imaginary);
            target[0] = totals.ToScalar();
            target[targetStride] = totals[1];
        }
    }
}
