using System.Runtime.CompilerServices;
using AdaptiveDoa.Acquisition.Kernels;

namespace AdaptiveDoa.Acquisition.Detecting.Kernels;

/// <summary>
/// Makes a block of <see cref="Sums"/> from smaller tiles, and screens it while its values are in registers. Each
/// method returns the lanes without a mark that pass, unless a neighbour does so with more power.
/// </summary>
internal static unsafe class ScreenKernel<TSimd, T>
    where TSimd : struct, ISimd<T>
    where T : struct
{
    private const MethodImplOptions Inline = MethodImplOptions.AggressiveInlining;

    private static int W => TSimd.Width;

    /// <summary>Screens the block as it is.</summary>
    [MethodImpl(Compiled.Alone)]
    public static int Screen(float* sums, in Screening screening) => Run<Stored>(sums, sums, sums, screening);

    /// <summary>window = previous + current, and then previous = current.</summary>
    [MethodImpl(Compiled.Alone)]
    public static int Slide(float* current, float* previous, float* window, in Screening screening) =>
        Run<Sliding>(current, previous, window, screening);

    /// <summary>Sums two neighbouring blocks into one whose bins are twice as wide.</summary>
    [MethodImpl(Compiled.Alone)]
    public static int Halve(float* low, float* high, float* wider, in Screening screening) =>
        Run<Halving>(low, high, wider, screening);

    [MethodImpl(Inline)]
    private static int Run<TKind>(float* one, float* other, float* sums, in Screening screening)
        where TKind : struct
    {
        var scales = screening.Powers + 2 * W;
        var lastScale = scales + (screening.Channels - 1) * W;
        var power = Make<TKind>(one, other, sums, 0);
        TSimd.Store(Reciprocal(power), scales);
        var coherence = default(T);
        nint at = W;
        for (var ownScale = scales + W; ownScale <= lastScale; ownScale += W)
        {
            var own = Make<TKind>(one, other, sums, at);
            at += W;
            var scale = Reciprocal(own);
            TSimd.Store(scale, ownScale);
            power = TSimd.Add(power, own);
            var row = default(T);
            for (var earlier = scales; earlier < ownScale; earlier += W, at += 2 * W)
            {
                var factor = TSimd.Load(earlier);
                var re = Make<TKind>(one, other, sums, at);
                var im = Make<TKind>(one + W, other + W, sums + W, at);

                // A product's square may overflow where its coherence does not.
                var ofReal = TSimd.Multiply(re, TSimd.Multiply(re, factor));
                row = TSimd.Add(row, TSimd.AddProduct(ofReal, im, TSimd.Multiply(im, factor)));
            }
            coherence = TSimd.AddProduct(coherence, scale, row);
        }
        var marks = Make<TKind>(one, other, sums, at);
        var passed = TSimd.Above(coherence, TSimd.Create(screening.Least));
        if (passed == 0)
            return 0;
        TSimd.Store(TSimd.Add(marks, TSimd.Ones(TSimd.Above(coherence, TSimd.Create(screening.Certain)))), sums + at);
        passed &= ~TSimd.Above(marks, default);
        if (passed == 0)
            return 0;
        var powers = screening.Powers;
        TSimd.Store(TSimd.Multiply(power, TSimd.Ones(passed)), powers);
        return passed & ~(TSimd.Above(TSimd.Load(powers - 1), power) | TSimd.Above(TSimd.Load(powers + 1), power));
    }

    /// <summary>Writes one vector of the block, and returns it.</summary>
    [MethodImpl(Inline)]
    private static T Make<TKind>(float* one, float* other, float* sums, nint at)
    {
        // In floats: a block of five channels at the widest.
        const int Ahead = 416;
        var value = TSimd.Load(one + at);
        if (typeof(TKind) == typeof(Stored))
            return value;
        var second = TSimd.Load(other + at);
        var sum = typeof(TKind) == typeof(Halving) ? TSimd.AddPairs(value, second) : TSimd.Add(value, second);
        if (typeof(TKind) == typeof(Sliding))
        {
            TSimd.Store(value, other + at);
            Upcoming.FetchNext(other + at + Ahead);
        }
        TSimd.Store(sum, sums + at);
        return sum;
    }

    [MethodImpl(Inline)]
    private static T Reciprocal(T power) => TSimd.Divide(TSimd.Create(1), TSimd.Add(power, TSimd.Create(1e-30f)));

    private struct Stored;

    private struct Sliding;

    private struct Halving;
}
