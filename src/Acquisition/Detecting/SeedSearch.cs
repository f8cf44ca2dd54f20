using System.Runtime.CompilerServices;
using AdaptiveDoa.Acquisition.Detecting.Kernels;
using AdaptiveDoa.Acquisition.Kernels;

namespace AdaptiveDoa.Acquisition.Detecting;

/// <summary>
/// Screens tiles of every length and width for coherence between the channels, as the frames arrive. Each size is
/// summed from the next smaller, so all of them together cost about four times the smallest. A tile that is certain to
/// pass leaves a mark, which is summed too, and keeps the larger ones around it out of the queue.
/// </summary>
internal sealed unsafe class SeedSearch
{
    /// <summary>About how many tiles are tried for each bin of a full spectrogram.</summary>
    public const int TilesPerBin = 4 * Spectrogram.MostFrames / Spectrogram.StepFrames;

    // A level's steps are twice as long as those of the level below, and a tile is two neighbouring steps.
    private const int Levels = 6;

    private readonly CoherenceTest test;
    private readonly SpectralKernels kernels;
    private readonly int channels;
    private readonly int columns;
    private readonly int widths;
    private readonly int lanes;
    private readonly int floats;

    // For each level and column, its latest step.
    private readonly AlignedFloats steps;

    // For each level and width, the tiles of an even column and of an odd one.
    private readonly AlignedFloats tiles;
    private readonly AlignedFloats zeros;
    private readonly AlignedFloats powers;
    private readonly Window[] windows = new Window[Levels];
    private readonly Screening[]?[] screeningsByFrames = new Screening[Spectrogram.MostFrames + 1][];
    private int topLevel;

    public SeedSearch(int channels, int bins, CoherenceTest test, SpectralKernels kernels)
    {
        this.channels = channels;
        this.test = test;
        this.kernels = kernels;
        lanes = kernels.Lanes;
        columns = bins / lanes;
        widths = BitOperations.Log2((uint)bins) + 1;
        floats = Sums.Vectors(channels) * lanes;
        steps = new(Levels * columns * floats);
        tiles = new(Levels * widths * 2 * floats);
        zeros = new(floats);
        Queue = new(bins);
        powers = new((channels + 3) * lanes);
    }

    /// <summary>The tiles that may hold a signal.</summary>
    public SeedQueue Queue { get; }

    /// <summary>After the last step: a column's products over all the frames.</summary>
    public float* Totals(int column) => Step(topLevel, column);

    public void Clear() => Queue.Clear();

    /// <summary>Works out which tiles this step ends, at each level that it reaches.</summary>
    public void StartStep(int step, int frames, bool isLast)
    {
        for (topLevel = 0; ; topLevel++, step /= 2)
        {
            var start = (step - 1) * Spectrogram.StepFrames << topLevel;
            windows[topLevel] = new(start, frames, ScreeningsFor(step > 0 ? frames - start : 0), step % 2 == 1);
            if (step == 0 || (step % 2 == 0 && !isLast))
                return;
        }
    }

    [MethodImpl(Compiled.Alone)]
    public void AddColumn(int column, float* cells, int stride, ushort heard)
    {
        // One word for each of the step's frames.
        var used = heard * 0x0001_0001_0001_0001UL;
        var current = Step(0, column);
        for (var level = 0; level <= topLevel; level++)
        {
            ref var window = ref windows[level];
            ref var narrowest = ref window.Screenings[0];
            var pair = tiles.Pointer + level * widths * 2 * floats;
            var sums = pair + (column & 1) * floats;
            if (level == 0)
                kernels.AddProducts(cells, stride, channels, (ushort*)&used, current, sums);
            var passed =
                level > 0 ? kernels.Slide(current, Step(level, column), sums, narrowest)
                : float.IsFinite(narrowest.Least) ? kernels.Screen(sums, narrowest)
                : 0;
            if (passed != 0)
                Enqueue(passed, window, column, 0);
            Widen(window, pair, column);
            if (window.IsNextStep)
                current = sums;
        }
    }

    private float* Step(int level, int column) => steps.Pointer + (level * columns + column) * floats;

    /// <summary>For each width. A level's first step makes no tile, and so nothing passes.</summary>
    private Screening[] ScreeningsFor(int frames) =>
        screeningsByFrames[frames] ??= [.. Enumerable.Range(0, widths).Select(width => NewScreening(frames, width))];

    private Screening NewScreening(int frames, int width)
    {
        var (least, certain) = test.ScreeningLimits(CoherenceTest.Snapshots(frames, 1 << width));
        return new()
        {
            Channels = channels,
            Least = least,
            Certain = certain,
            Powers = powers.Pointer + lanes,
        };
    }

    /// <summary>Screens every wider column that this one completes.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Widen(in Window window, float* pair, int column)
    {
        for (var width = 1; width < widths; width++, pair += 2 * floats)
        {
            var isAlone = columns >> width == 0;
            if ((column & 1) == 0 && !isAlone)
                return;
            column >>= 1;
            var wider = pair + (2 + (column & 1)) * floats;
            var passed = kernels.Halve(pair, isAlone ? zeros.Pointer : pair + floats, wider, window.Screenings[width]);
            if (passed != 0)
                Enqueue(passed, window, column, width);
        }
    }

    [MethodImpl(Compiled.Alone)]
    private void Enqueue(int passed, in Window window, int column, int width)
    {
        var perCell = 1f / ((window.End - window.Start) << width);
        for (; passed != 0; passed &= passed - 1)
        {
            var lane = BitOperations.TrailingZeroCount(passed);
            Queue.Add(window.Start, window.End, column * lanes + lane, width, powers.Pointer[lanes + lane] * perCell);
        }
    }

    /// <param name="Start">The first frame of a level's newest tiles.</param>
    /// <param name="End">The first that is not in them.</param>
    /// <param name="Screenings">For each width.</param>
    /// <param name="IsNextStep">Whether these tiles are also a step of the next level.</param>
    private readonly record struct Window(int Start, int End, Screening[] Screenings, bool IsNextStep);
}
