using Pipeline.Host.State;
using Pipeline.Stages.Ingest.Problems;
using Pipeline.Stages.Output.Results;

namespace Pipeline.Host.Joining;

/// <summary>Brings one star's joined files up to date, and touches none that is.</summary>
internal sealed class StarWriter(OutputFolder folder, JoinOptions options, bool writePages)
{
    private readonly StarStore store = new(folder);

    /// <summary>Safe on several threads at once, for different stars.</summary>
    public void Update(StarGroup star)
    {
        var wanted = new StarRecord
        {
            Name = star.Name,
            Inputs = DigestOf(star, member => member.LightCurve.Hash),
            MemberPages = DigestOf(star, member => member.PageHash),
        };
        var earlier = store.Read(star.Name);
        if (earlier?.Inputs != wanted.Inputs)
        {
            store.Withdraw(star.Name);
            Complete(star, wanted);
            return;
        }

        if (JoinedCsv.HasNoRows(earlier))
        {
            return;
        }

        var current = wanted with { Outputs = SoundOutputs(star, earlier, wanted), Summary = earlier.Summary };
        foreach (var dropped in earlier.Outputs.Where(output => !current.Has(output.Name)).Select(output => folder.PathOf(output.Name)).Where(File.Exists))
        {
            File.Delete(dropped);
        }

        if (Lacking(star, current).Count > 0)
        {
            Complete(star, current);
        }
        else if (!current.Outputs.SequenceEqual(earlier.Outputs))
        {
            store.Write(current);
        }
    }

    private static string DigestOf(StarGroup star, Func<StarResult, string?> hash) =>
        star.Members.Aggregate(Digest.Of(SoftwareVersion.Full), (digest, member) => Digest.Of($"{digest} {member.Source.Name} {hash(member)}"));

    private List<FileStamp> SoundOutputs(StarGroup star, StarRecord earlier, StarRecord wanted)
    {
        var files = StarFiles.Wanted(star);
        if (earlier.MemberPages != wanted.MemberPages)
        {
            files.Remove(star.Name.Page);
        }

        return [.. earlier.Outputs.Where(output => files.Contains(output.Name)).Select(output => output.Recheck(folder, options.Verify)).OfType<FileStamp>()];
    }

    private List<string> Lacking(StarGroup star, StarRecord record) =>
        StarFiles.Wanted(star).FindAll(file => !record.Has(file) && (writePages || file != star.Name.Page));

    private void Complete(StarGroup star, StarRecord record)
    {
        if (options.Cancellation.IsCancellationRequested)
        {
            return;
        }

        // From here on, a run that withdraws a member withdraws this star too.
        store.Begin(star.Name, star.Members.Select(member => member.Name));
        try
        {
            var curve = StarFiles.Join(folder, star);
            var outputs = record.Outputs.ToList();
            foreach (var file in curve.Rows.Count > 0 ? Lacking(star, record) : [])
            {
                StarFiles.Write(folder, star, file, curve, options.Folds);
                outputs.Add(FileStamp.OfOutput(folder, file));
            }

            store.Write(record with { Outputs = outputs, Summary = JoinedCsv.Measure(curve) });
        }
        catch (Exception error) when (error is InputException or IOException && HasChanged(star))
        {
            // Another run is redoing a member, and the tables that it ends with will join the star.
        }
        catch
        {
            store.Withdraw(star.Name);
            throw;
        }

        if (HasChanged(star))
        {
            store.Withdraw(star.Name);
        }
    }

    private bool HasChanged(StarGroup star) => star.Members.Exists(member => member.LightCurve.Recheck(folder, readAlways: false) is null);
}
