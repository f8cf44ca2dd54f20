using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using AdaptiveDoa.Acquisition.Kernels;

namespace AdaptiveDoa.Acquisition.Detecting.Kernels;

/// <summary>
/// The loops over a spectrogram's cells, with one bin in each lane. A step of cells has, for each channel, rows with
/// the real parts of four frames and then with their imaginary parts. <see cref="Sums"/> orders their products.
/// </summary>
internal static unsafe class CellKernel<TSimd, T>
    where TSimd : struct, ISimd<T>
    where T : struct
{
    private static int W => TSimd.Width;

    /// <summary>
    /// window = previous + the products of the cells whose bits are set in their frame's word. Unless the two are one
    /// block, previous then becomes those products.
    /// </summary>
    [MethodImpl(Compiled.Alone)]
    public static void AddProducts(
        float* cells,
        nint stride,
        nint channels,
        ushort* used,
        float* previous,
        float* window
    )
    {
        var usesAll = (used[0] & used[1] & used[2] & used[3]) == (1 << W) - 1;
        var ahead = channels * channels * W;
        for (nint i = 0; i < channels; i++)
        {
            var own = cells + 8 * stride * i;
            var (a0, b0) = (Fetch(own), Fetch(own + 4 * stride));
            var (a1, b1) = (Fetch(own + stride), Fetch(own + 5 * stride));
            var (a2, b2) = (Fetch(own + 2 * stride), Fetch(own + 6 * stride));
            var (a3, b3) = (Fetch(own + 3 * stride), Fetch(own + 7 * stride));
            if (!usesAll)
            {
                Mask(ref a0, ref b0, used[0]);
                Mask(ref a1, ref b1, used[1]);
                Mask(ref a2, ref b2, used[2]);
                Mask(ref a3, ref b3, used[3]);
            }
            var power = TSimd.Add(
                AddPower(AddPower(default, a0, b0), a1, b1),
                AddPower(AddPower(default, a2, b2), a3, b3)
            );
            Pass(power, previous, window, ahead);
            previous += W;
            window += W;
            for (var other = cells; other < own; other += 8 * stride, previous += 2 * W, window += 2 * W)
            {
                var (re, im) = (default(T), default(T));
                AddProduct(ref re, ref im, a0, b0, other, stride);
                AddProduct(ref re, ref im, a1, b1, other + stride, stride);
                AddProduct(ref re, ref im, a2, b2, other + 2 * stride, stride);
                AddProduct(ref re, ref im, a3, b3, other + 3 * stride, stride);
                Pass(re, previous, window, ahead);
                Pass(im, previous + W, window + W, ahead);
            }
        }
        TSimd.Store(default, window);
    }

    /// <summary>
    /// Adds to each frame's power in a beam, and to its power in all channels. Each channel has three weights: the
    /// beam's real and imaginary part, and the factor on its power.
    /// </summary>
    [MethodImpl(Compiled.Alone)]
    public static void AddBeam(
        float* cells,
        nint stride,
        nint channels,
        ushort* used,
        float* weights,
        float* inside,
        float* total
    )
    {
        var (re0, im0, all0) = (default(T), default(T), default(T));
        var (re1, im1, all1) = (default(T), default(T), default(T));
        var (re2, im2, all2) = (default(T), default(T), default(T));
        var (re3, im3, all3) = (default(T), default(T), default(T));
        for (var end = weights + 3 * channels; weights < end; weights += 3, cells += 8 * stride)
        {
            var (c, d, scale) = (TSimd.Broadcast(weights), TSimd.Broadcast(weights + 1), TSimd.Broadcast(weights + 2));
            AddChannel(ref re0, ref im0, ref all0, c, d, scale, cells, stride);
            AddChannel(ref re1, ref im1, ref all1, c, d, scale, cells + stride, stride);
            AddChannel(ref re2, ref im2, ref all2, c, d, scale, cells + 2 * stride, stride);
            AddChannel(ref re3, ref im3, ref all3, c, d, scale, cells + 3 * stride, stride);
        }
        var (w0, w1, w2, w3) = (TSimd.Ones(used[0]), TSimd.Ones(used[1]), TSimd.Ones(used[2]), TSimd.Ones(used[3]));
        var inBeam = RowProducts<TSimd, T>.Totals(
            TSimd.Multiply(w0, AddPower(default, re0, im0)),
            TSimd.Multiply(w1, AddPower(default, re1, im1)),
            TSimd.Multiply(w2, AddPower(default, re2, im2)),
            TSimd.Multiply(w3, AddPower(default, re3, im3))
        );
        var inAll = RowProducts<TSimd, T>.Totals(
            TSimd.Multiply(w0, all0),
            TSimd.Multiply(w1, all1),
            TSimd.Multiply(w2, all2),
            TSimd.Multiply(w3, all3)
        );
        (Vector128.Load(inside) + inBeam).Store(inside);
        (Vector128.Load(total) + inAll).Store(total);
    }

    /// <summary>One weighted sum of all the channels. Each is a row of I and a row of Q, and has two weights.</summary>
    [MethodImpl(Compiled.Alone)]
    public static void Mix(float* rows, nint stride, nint channels, float* weights, nint length, float* target)
    {
        for (nint at = 0; at < length; at += W)
        {
            var (ac, bd, bc, ad) = (default(T), default(T), default(T), default(T));
            for (nint n = 0; n < 2 * channels; n += 2)
            {
                var (a, b) = (TSimd.Load(rows + n * stride + at), TSimd.Load(rows + (n + 1) * stride + at));
                var (c, d) = (TSimd.Broadcast(weights + n), TSimd.Broadcast(weights + n + 1));
                ac = TSimd.AddProduct(ac, a, c);
                bd = TSimd.AddProduct(bd, b, d);
                bc = TSimd.AddProduct(bc, b, c);
                ad = TSimd.AddProduct(ad, a, d);
            }
            TSimd.Store(TSimd.Subtract(ac, bd), target + at);
            TSimd.Store(TSimd.Add(bc, ad), target + stride + at);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static T AddPower(T sum, T re, T im) => TSimd.AddProduct(TSimd.AddProduct(sum, re, re), im, im);

    /// <summary>
    /// Loads a cell, and asks for the next column's. The rows are too many for the processor to foresee.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static T Fetch(float* cell)
    {
        Upcoming.FetchNext(cell + AlignedFloats.Line);
        return TSimd.Load(cell);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Pass(T value, float* previous, float* window, nint ahead)
    {
        var sum = TSimd.Add(value, TSimd.Load(previous));
        TSimd.Store(value, previous);
        TSimd.Store(sum, window);
        Upcoming.FetchNext(previous + ahead);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Mask(ref T re, ref T im, int lanes)
    {
        var ones = TSimd.Ones(lanes);
        re = TSimd.Multiply(re, ones);
        im = TSimd.Multiply(im, ones);
    }

    /// <summary>Adds (a + jb) times the conjugate of a cell.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void AddProduct(ref T re, ref T im, T a, T b, float* cell, nint stride)
    {
        var c = TSimd.Load(cell);
        var d = TSimd.Load(cell + 4 * stride);
        re = TSimd.AddProduct(TSimd.AddProduct(re, a, c), b, d);
        im = TSimd.SubtractProduct(TSimd.AddProduct(im, b, c), a, d);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void AddChannel(ref T re, ref T im, ref T all, T c, T d, T scale, float* cell, nint stride)
    {
        AddProduct(ref re, ref im, c, d, cell, stride);
        all = TSimd.AddProduct(all, scale, AddPower(default, Fetch(cell), Fetch(cell + 4 * stride)));
    }
}
