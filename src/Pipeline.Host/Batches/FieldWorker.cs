using System.Runtime.InteropServices;
using Pipeline.Host.State;
using Pipeline.Stages.Fields;
using Pipeline.Stages.Ingest.Catalogs;
using Pipeline.Stages.Ingest.PixelFiles;
using Pipeline.Stages.Ingest.Problems;
using Pipeline.Stages.Ingest.Templates;
using Pipeline.Stages.Settings;

namespace Pipeline.Host.Batches;

/// <summary>Hears how a field is going, from many threads at once.</summary>
/// <param name="Count">Is told once how many events there will be.</param>
/// <param name="Tell">Is told of each star, or of the whole field's failure.</param>
internal sealed record FieldListener(Action<int> Count, Action<TargetEvent> Tell);

/// <summary>Brings the wanted stars of one field up to date, under one lock. The pixels are read and learned once, and only if a star needs them.</summary>
internal sealed class FieldWorker(Batch batch, WorkItem item, MemoryLimiter gate, ParallelOptions parallel, FieldListener listener, TimeProvider clock)
{
    private readonly OutputFolder folder = batch.Request.Folder;
    private readonly RecordStore store = new(batch.Request.Folder);
    private readonly FieldSource source = item.Field!;
    private readonly CancellationToken cancellation = parallel.CancellationToken;
    private bool allRecorded = true;

    /// <summary>Throws only when cancelled: anything else becomes a star's failure, or the field's.</summary>
    public void Run()
    {
        TargetEvent? failure;
        try
        {
            failure = ClaimAndWork();
        }
        catch (Exception error) when (!TargetWriter.IsInterruption(error, cancellation))
        {
            failure = TargetWriter.Unrecorded(item.Name, item.Source, error);
        }

        if (failure is not null)
        {
            listener.Count(1);
            listener.Tell(failure);
        }
    }

    private TargetEvent? ClaimAndWork()
    {
        var input = item.StampInput();
        using var claim = Claim.Take(folder, item.Name, item.Source, input, item.NameIsShared, cancellation);
        var contents = new FieldContents(batch.Choice!.Id, claim.Earlier?.Field?.Stars ?? []);
        var field = new TargetRecord { Name = claim.Name, Source = item.Source, Recipe = batch.RecipeId, Input = input, Field = contents };
        try
        {
            if (item.Problem is { } problem)
            {
                throw problem;
            }

            if (UpToDateCheck.KnownStars(batch, item, claim.Earlier, input) is not { } known || !TryKeep(claim.Earlier!, known))
            {
                var pixels = source.Prepare(batch, item, cancellation);
                gate.Pass(pixels.Bytes, () => Measure(field, pixels), cancellation);
            }
        }
        catch (Exception error) when (!TargetWriter.IsInterruption(error, cancellation))
        {
            // Stars that these pixels and settings have already given stay, as when the archive fails a request for fainter ones.
            var stale = contents.Stars.Where(star => star.Wanted).Select(star => store.Read(star.Name)).OfType<TargetRecord>()
                .Where(star => star.Input != input || star.Recipe != batch.RecipeId);
            foreach (var star in stale)
            {
                new TargetWriter(batch.Request, star.Name, star).Withdraw();
            }

            return new TargetWriter(batch.Request, claim.Name, claim.Earlier).Fail(field, error);
        }

        if (allRecorded)
        {
            item.Remote?.Release?.Invoke();
        }

        return null;
    }

    private bool TryKeep(TargetRecord field, List<FieldEntry> known)
    {
        var stars = Check(known, field.Input);
        if (stars.Exists(star => star.Current is null))
        {
            return false;
        }

        if (field.Source != item.Source)
        {
            store.Write(field with { Source = item.Source });
        }

        Finish(stars, _ => throw new InvalidOperationException("Every star is current."));
        return true;
    }

    private void Measure(TargetRecord field, ReadyPixels pixels)
    {
        using var file = pixels.Read();
        var catalog = source.Catalog(batch, file, cancellation);
        var roster = FieldRoster.Of(source, field.Name, file, catalog, batch.Choice!);
        List<FieldEntry> wanted = [.. roster.Select(star => star.Entry)];
        var stars = Check(wanted, field.Input);
        var left = stars.FindAll(star => star.Current is null);
        List<TemplateStamp> templates = [];
        using var frames = left.Count > 0 ? pixels.ReadFrames?.Invoke() : null;
        StarField? learned = null;
        InputException? refusal = null;
        try
        {
            learned = left.Count > 0 ? Learn(frames ?? file, catalog, templates) : null;
        }
        catch (InputException error) when (item.IsTile && error.Kind == ProblemKind.Unmeasurable)
        {
            // The user asked for stars and not for this tile, so each of them gets the row that says why.
            refusal = error;
        }

        // From here on, a wanted star that has no record is pending.
        TargetOutputs.Retire(folder, field.Name);
        left.FindAll(star => store.Has(star.Entry.Name)).ForEach(star => star.Writer.Withdraw());
        if (learned is not null && source.HasPage)
        {
            var rates = MemoryMarshal.AsBytes([.. learned.Image.Select(rate => (float)rate)]).ToArray();
            new FieldPicture(file.Cube.Shape.Width, file.Cube.Shape.Height, rates).Write(folder, field.Name);
        }

        var all = wanted.UnionBy(field.Field!.Stars.Select(star => star with { Wanted = false }), star => star.Name);
        field = field with
        {
            Summary = SummaryIdentity.Cells(file.Identity),
            Field = field.Field with { Stars = [.. all] },
            LackedWcs = batch.Positions.LackedBy(file),
        };
        store.Write(field);
        Finish(stars, i => Fit(stars[i], roster[i].Star));

        TargetEvent Fit(StarState state, FieldStar star)
        {
            var blank = field with
            {
                Name = state.Entry.Name,
                Field = null,
                Member = new(field.Name.Key, FieldRoster.ShortName(star.Star)),
                Templates = templates,
                Summary = state.Entry.Identity,
            };
            try
            {
                var (result, record) = TargetFitter.Fit(batch, item, learned ?? throw refusal!, star, pixels.Fetched, blank);
                return state.Writer.Replace(record, result);
            }
            catch (Exception error)
            {
                return state.Writer.Fail(blank, error, star.Star.Name);
            }
        }
    }

    private StarField Learn(PixelFile file, IReadOnlyList<CatalogStar> catalog, List<TemplateStamp> templates)
    {
        var settings = batch.Request.Options.Pipeline;
        return StarField.Learn(new(item.Source, file, catalog, batch.CatalogName, settings.Prf == PrfKind.Mission ? Prf : null), settings, parallel);

        InterpolatedPrf Prf(FieldPlace place)
        {
            var (prf, used) = batch.Prf.For(place, cancellation);
            templates.AddRange([.. used.Except(templates)]);
            return prf;
        }
    }

    private List<StarState> Check(List<FieldEntry> stars, FileStamp? input)
    {
        var request = batch.RequestForField(stars.Count);
        return stars.ConvertAll(star =>
        {
            var earlier = store.Read(star.Name);
            var current = UpToDateCheck.CurrentStar(batch, item, earlier, input);
            var stays = current is not null && !UpToDateCheck.CanImprove(batch, item, current, cancellation);
            return new StarState(star, new(request, star.Name, earlier), stays ? current : null);
        });
    }

    /// <summary>Keeps the stars that are current, and has the others fitted by their indices.</summary>
    private void Finish(List<StarState> stars, Func<int, TargetEvent> fit)
    {
        listener.Count(stars.Count);
        Parallel.For(0, stars.Count, parallel, i =>
        {
            var started = clock.GetTimestamp();
            TargetEvent done;
            try
            {
                done = stars[i].Current is { } current ? stars[i].Writer.Keep(current) : fit(i);
            }
            catch (Exception error)
            {
                done = TargetWriter.Unrecorded(stars[i].Entry.Name, item.Source, error);
            }

            if (!done.Outcome.IsRecorded)
            {
                allRecorded = false;
            }

            listener.Tell(done with { Elapsed = clock.GetElapsedTime(started) });
        });
    }

    /// <summary>A wanted star, with its earlier record if that is still current.</summary>
    private sealed record StarState(FieldEntry Entry, TargetWriter Writer, TargetRecord? Current);
}
