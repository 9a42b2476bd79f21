import django.db.models.deletion
import django.utils.timezone
from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("alerts", "0003_destinations"),
    ]

    operations = [
        migrations.CreateModel(
            name="HandoverNote",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("desk", models.TextField(blank=True, db_index=True)),
                ("reach", models.TextField(help_text="What its author could see")),
                ("by", models.TextField()),
                ("at", models.DateTimeField(default=django.utils.timezone.now)),
                ("text", models.TextField()),
            ],
        ),
        migrations.AddField(
            model_name="alert",
            name="press",
            field=models.TextField(db_index=True, help_text="The engine's id of the request for a button", null=True),
        ),
        migrations.AddField(
            model_name="alert",
            name="stands_for",
            field=models.ManyToManyField(related_name="stood_for_by", to="alerts.alert"),
        ),
        migrations.AddField(
            model_name="destination",
            name="kind",
            field=models.CharField(
                choices=[
                    ("mail", "Mail"),
                    ("slack", "Slack"),
                    ("teams", "Teams"),
                    ("pagerduty", "PagerDuty"),
                    ("pushover", "Pushover"),
                    ("webhook", "Webhook"),
                ],
                db_default="webhook",
                default="webhook",
                max_length=12,
            ),
        ),
        migrations.AddField(
            model_name="destination",
            name="level",
            field=models.CharField(
                choices=[("info", "Info"), ("notice", "Notice"), ("warning", "Warning"), ("breach", "Breach")],
                db_default="info",
                default="info",
                max_length=8,
            ),
        ),
        migrations.AddField(
            model_name="destination",
            name="name",
            field=models.CharField(blank=True, db_default="", default="", max_length=60),
        ),
        migrations.AddField(
            model_name="destination",
            name="participant",
            field=models.CharField(blank=True, db_default="", default="", max_length=32),
        ),
        migrations.AddField(
            model_name="destination",
            name="sealed",
            field=models.TextField(blank=True, db_default="", default="", help_text="The rest, encrypted"),
        ),
        migrations.AddField(
            model_name="destination",
            name="wait",
            field=models.PositiveIntegerField(
                db_default=0, default=0, help_text="Minutes. With any, it gets only escalations"
            ),
        ),
        migrations.AlterField(
            model_name="destination",
            name="address",
            field=models.CharField(help_text="Of a chat or a pager, only its host", max_length=500),
        ),
        migrations.CreateModel(
            name="Escalation",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("created", models.DateTimeField()),
                ("due", models.DateTimeField(db_index=True)),
                (
                    "alert",
                    models.ForeignKey(on_delete=django.db.models.deletion.CASCADE, related_name="+", to="alerts.alert"),
                ),
                (
                    "destination",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE, related_name="+", to="alerts.destination"
                    ),
                ),
            ],
        ),
        migrations.CreateModel(
            name="Remark",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                (
                    "kind",
                    models.CharField(choices=[("acknowledged", "Acknowledged"), ("reason", "Reason")], max_length=12),
                ),
                ("desk", models.TextField(blank=True)),
                ("by", models.TextField()),
                ("at", models.DateTimeField(default=django.utils.timezone.now)),
                ("text", models.TextField(blank=True)),
                (
                    "alert",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE, related_name="remarks", to="alerts.alert"
                    ),
                ),
            ],
        ),
    ]
