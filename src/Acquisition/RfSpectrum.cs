namespace AdaptiveDoa.Acquisition;

/// <summary>The power spectrum of the stream's first channel.</summary>
/// <param name="CentreHz">The receiver's frequency, if known.</param>
/// <param name="SpanHz">The sample rate, over which the bins are spread from the lowest frequency up.</param>
/// <param name="PowersDb">Finite levels, in which a tone of amplitude 1 reads 0 dB.</param>
internal sealed record RfSpectrum(double? CentreHz, double SpanHz, IReadOnlyList<float> PowersDb);
