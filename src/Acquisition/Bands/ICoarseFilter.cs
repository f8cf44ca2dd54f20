namespace AdaptiveDoa.Acquisition.Bands;

/// <summary>A short filter that decimates by H, and keeps out only what would alias into each of its bands.</summary>
internal unsafe interface ICoarseFilter
{
    /// <summary>The hops of samples behind each output.</summary>
    int SpanHops { get; }

    /// <summary>Gives each band the next outputs of one channel.</summary>
    /// <param name="channel">The channel.</param>
    /// <param name="rows">Its first phase: a row of I, and <see cref="FilterBank.RowStride"/> later one of Q.</param>
    /// <param name="phaseStep">The floats from one phase to the next.</param>
    /// <param name="count">The outputs, at most a tile of them.</param>
    void Run(int channel, float* rows, int phaseStep, int count);
}
