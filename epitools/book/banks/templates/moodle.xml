<?xml version="1.0" encoding="UTF-8"?>
{% import "shared.html" as shared %}
{% macro html(tag) %}
<{{ tag }} format="html">{{ text(caller()) }}</{{ tag }}>
{% endmacro %}
{% macro category(kind, number, title) %}
<question type="category">
<category>{{ text(path(bank.book, kind, "%02d %s" % (number, title))) }}</category>
</question>
{% endmacro %}
<!-- Written by epitools problems. The seed was {{ bank.seed }}. Keep this file from the students. -->
<quiz>
{% for chapter in bank.practice %}
{{ category("Practice", chapter.number, chapter.title) }}
{% for question in chapter.questions %}
<question type="multichoice">
<name><text>{{ question.name }}</text></name>
{% call html("questiontext") %}{{ question.stem | safe }}{% endcall %}
<defaultgrade>1</defaultgrade>
<single>true</single>
<shuffleanswers>false</shuffleanswers>
<answernumbering>ABCD</answernumbering>
{% for choice in question.choices %}
<answer fraction="{{ 100 if choice.right else 0 }}" format="html">
{{ text(choice.text) }}
{% call html("feedback") %}{{ shared.reason(choice) }}{% endcall %}
</answer>
{% endfor %}
</question>
{% endfor %}
{% for drill in chapter.drills %}
<question type="numerical">
<name><text>{{ drill.name }}</text></name>
{% call html("questiontext") %}{{ drill.stem | safe }}{% endcall %}
{% call html("generalfeedback") %}{{ drill.working | safe }}{% endcall %}
<defaultgrade>1</defaultgrade>
<answer fraction="100"><text>{{ drill.accepted.value }}</text><tolerance>{{ drill.accepted.tolerance }}</tolerance></answer>
{% for hint, margin in drill.mistakes.items() %}
<answer fraction="0"><text>{{ margin.value }}</text><tolerance>{{ margin.tolerance }}</tolerance>
{% call html("feedback") %}<p>{{ hint | safe }}</p>{% endcall %}
</answer>
{% endfor %}
</question>
{% endfor %}
{% endfor %}
{% for chapter, variants in bank.graded.items() %}
{{ category("Graded", chapter, variants[0].title) }}
{% for problem in variants %}
<question type="cloze">
<name><text>Chapter {{ chapter }}, {{ problem.title }}, variant {{ "%03d" % loop.index }}</text></name>
{% call html("questiontext") %}
{{ around_boxes(shared.data(problem) ~ shared.advice()) }}
{% for letter, part in problem.lettered.items() if part.short_answers %}
<p><strong>{{ letter }}.</strong> {{ around_boxes(part.question | e) }}{% if part.words %} <em>(The explanation goes in a question of its own.)</em>{% endif %}</p>
<ul>
{% for answer in part.short_answers %}
<li>{{ around_boxes(shared.wanted(answer)) }} {{ box(answer) }}</li>
{% endfor %}
</ul>
{% endfor %}
{% endcall %}
{% call html("generalfeedback") %}
{% for letter, part in problem.lettered.items() if part.short_answers %}
<p><strong>{{ letter }}. {{ part.shown }}.</strong> Method: {{ part.method }}</p>
{% endfor %}
{% endcall %}
</question>
{% endfor %}
{% set problem = variants[0] %}
{% for letter, part in problem.lettered.items() %}
{% for words in part.words %}
{{ category("Graded, in words", chapter, problem.title) }}
<question type="essay">
<name><text>Chapter {{ chapter }}, {{ problem.title }}, part {{ letter }} in words</text></name>
{% call html("questiontext") %}
<p><strong>{{ problem.title }}, continued.</strong> {{ problem.story }} Use the invented data that you were given in that problem.</p>
<p><strong>{{ letter }}.</strong> {{ words.asked }}</p>
{% endcall %}
{% call html("generalfeedback") %}{{ shared.model(words) }}{% endcall %}
{% call html("graderinfo") %}{{ shared.model(words) }}{% endcall %}
<defaultgrade>{{ words.marks }}</defaultgrade>
<responseformat>editor</responseformat>
<responsefieldlines>5</responsefieldlines>
</question>
{% endfor %}
{% endfor %}
{% endfor %}
</quiz>
