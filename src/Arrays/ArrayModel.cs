namespace AdaptiveDoa.Arrays;

/// <summary>All that design and estimation know of an installation at one frequency.</summary>
public sealed record ArrayModel(IManifold Manifold, NetworkHardware Hardware, NoiseModel Noise, SearchSpace Space);
