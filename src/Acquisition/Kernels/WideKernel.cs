using System.Runtime.CompilerServices;

namespace AdaptiveDoa.Acquisition.Kernels;

/// <summary>
/// The whole filter of a wide band, with one output in each lane. The samples are mixed down first, so that the taps
/// are real and cost half as much.
/// </summary>
internal static unsafe class WideKernel<TSimd, T>
    where TSimd : struct, ISimd<T>
    where T : struct
{
    /// <summary>
    /// Filters the phases of one channel with 22 taps each, into the first two rows of the work space.
    /// </summary>
    /// <param name="rows">The first phase's row of I, which its row of Q follows.</param>
    /// <param name="stride">The floats in every row.</param>
    /// <param name="phaseStep">The floats from one phase's samples to the next one's.</param>
    /// <param name="phases">The decimation.</param>
    /// <param name="oscillator">The first phase's row of cosines, and its row of sines.</param>
    /// <param name="turns">Each phase's lead on it, as a cosine and a sine. Rows would crowd the cache.</param>
    /// <param name="taps">Phase by phase.</param>
    /// <param name="length">The outputs.</param>
    /// <param name="work">Eight rows, and two more for each phase.</param>
    [MethodImpl(Compiled.Alone)]
    public static void Filter(
        float* rows,
        nint stride,
        nint phaseStep,
        nint phases,
        float* oscillator,
        float* turns,
        float* taps,
        nint length,
        float* work
    )
    {
        var mixed = work + 8 * stride;
        for (nint m = 0; m < length + 21; m += TSimd.Width)
        {
            var (firstCos, firstSin) = (TSimd.Load(oscillator + m), TSimd.Load(oscillator + stride + m));
            float* row = rows + m;
            float* target = mixed + m;
            for (var turn = turns; turn < turns + 2 * phases; turn += 2, row += phaseStep, target += 2 * stride)
            {
                var (turnCos, turnSin) = (TSimd.Broadcast(turn), TSimd.Broadcast(turn + 1));
                var cos = TSimd.SubtractProduct(TSimd.Multiply(firstCos, turnCos), firstSin, turnSin);
                var sin = TSimd.AddProduct(TSimd.Multiply(firstSin, turnCos), firstCos, turnSin);
                var (i, q) = (TSimd.Load(row), TSimd.Load(row + stride));
                TSimd.Store(TSimd.AddProduct(TSimd.Multiply(i, cos), q, sin), target);
                TSimd.Store(TSimd.SubtractProduct(TSimd.Multiply(q, cos), i, sin), target + stride);
            }
        }
        Correlate(mixed, stride, taps, taps + 22 * phases, length, work);

        // Mixing the outputs up again makes them independent of where the tile began.
        for (nint m = 0; m < length; m += TSimd.Width)
        {
            var (i, q) = (Shifted(work + m, stride), Shifted(work + stride + m, stride));
            var (cos, sin) = (TSimd.Load(oscillator + m), TSimd.Load(oscillator + stride + m));
            TSimd.Store(TSimd.SubtractProduct(TSimd.Multiply(i, cos), q, sin), work + m);
            TSimd.Store(TSimd.AddProduct(TSimd.Multiply(q, cos), i, sin), work + stride + m);
        }
    }

    /// <summary>
    /// Four neighbouring taps share each load, and so their sums are kept apart, to be shifted later. The
    /// taps are written out, because a loop's own work would hold the multiplications up.
    /// </summary>
    [MethodImpl(Compiled.Alone)]
    private static void Correlate(float* mixed, nint stride, float* taps, float* end, nint length, float* work)
    {
        for (nint m = 0; m < length + 3; m += TSimd.Width)
        {
            var (i0, i1, i2, i3) = (default(T), default(T), default(T), default(T));
            var (q0, q1, q2, q3) = (default(T), default(T), default(T), default(T));
            for (float* tap = taps, row = mixed + m; tap < end; tap += 22, row += 2 * stride)
            {
                var (i, q) = (TSimd.Load(row), TSimd.Load(row + stride));
                AddTap(ref i0, ref q0, i, q, tap);
                AddTap(ref i1, ref q1, i, q, tap + 1);
                AddTap(ref i2, ref q2, i, q, tap + 2);
                AddTap(ref i3, ref q3, i, q, tap + 3);
                (i, q) = (TSimd.Load(row + 4), TSimd.Load(row + stride + 4));
                AddTap(ref i0, ref q0, i, q, tap + 4);
                AddTap(ref i1, ref q1, i, q, tap + 5);
                AddTap(ref i2, ref q2, i, q, tap + 6);
                AddTap(ref i3, ref q3, i, q, tap + 7);
                (i, q) = (TSimd.Load(row + 8), TSimd.Load(row + stride + 8));
                AddTap(ref i0, ref q0, i, q, tap + 8);
                AddTap(ref i1, ref q1, i, q, tap + 9);
                AddTap(ref i2, ref q2, i, q, tap + 10);
                AddTap(ref i3, ref q3, i, q, tap + 11);
                (i, q) = (TSimd.Load(row + 12), TSimd.Load(row + stride + 12));
                AddTap(ref i0, ref q0, i, q, tap + 12);
                AddTap(ref i1, ref q1, i, q, tap + 13);
                AddTap(ref i2, ref q2, i, q, tap + 14);
                AddTap(ref i3, ref q3, i, q, tap + 15);
                (i, q) = (TSimd.Load(row + 16), TSimd.Load(row + stride + 16));
                AddTap(ref i0, ref q0, i, q, tap + 16);
                AddTap(ref i1, ref q1, i, q, tap + 17);
                AddTap(ref i2, ref q2, i, q, tap + 18);
                AddTap(ref i3, ref q3, i, q, tap + 19);
                (i, q) = (TSimd.Load(row + 20), TSimd.Load(row + stride + 20));
                AddTap(ref i0, ref q0, i, q, tap + 20);
                AddTap(ref i1, ref q1, i, q, tap + 21);
            }
            TSimd.Store(i0, work + m);
            TSimd.Store(q0, work + stride + m);
            TSimd.Store(i1, work + 2 * stride + m);
            TSimd.Store(q1, work + 3 * stride + m);
            TSimd.Store(i2, work + 4 * stride + m);
            TSimd.Store(q2, work + 5 * stride + m);
            TSimd.Store(i3, work + 6 * stride + m);
            TSimd.Store(q3, work + 7 * stride + m);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void AddTap(ref T sumI, ref T sumQ, T i, T q, float* tap)
    {
        var weight = TSimd.Broadcast(tap);
        sumI = TSimd.AddProduct(sumI, i, weight);
        sumQ = TSimd.AddProduct(sumQ, q, weight);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static T Shifted(float* sums, nint stride)
    {
        var step = 2 * stride + 1;
        var early = TSimd.Add(TSimd.Load(sums), TSimd.Load(sums + step));
        return TSimd.Add(early, TSimd.Add(TSimd.Load(sums + 2 * step), TSimd.Load(sums + 3 * step)));
    }
}
