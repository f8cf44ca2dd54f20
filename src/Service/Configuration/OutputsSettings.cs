namespace AdaptiveDoa.Service.Configuration;

internal sealed record OutputsSettings;
